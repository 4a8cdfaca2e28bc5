typedef struct _IO_FILE FILE;
