typedef struct { int __count; union { unsigned int __wch; char __wchb[4]; } __value; } __mbstate_t;
