/* Wine 8 has no bcryptprimitives.dll, without which no library in Rust loads, such as Polars. */
#include <windows.h>

/* This is RtlGenRandom, by the name under which advapi32.dll exports it. */
BOOLEAN WINAPI SystemFunction036(PVOID buffer, ULONG length);

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {
    return SystemFunction036(buffer, (ULONG)length);
}
