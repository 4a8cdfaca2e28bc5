typedef struct __jmp_buf_tag { long __words[__SIZEOF_LONG__ == 8 ? 25 : 39]; } jmp_buf[1];
#define setjmp(place) _setjmp(place)
extern int _setjmp(jmp_buf);
extern void longjmp(jmp_buf, int);
