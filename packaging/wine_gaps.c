/* The two parts of Windows 10 that our libraries need and Wine 8 lacks. It goes into the Wine prefix, never into a build. */
#include <windows.h>

/* bcryptprimitives.dll, where every wheel written in Rust gets its random numbers. */
BOOLEAN WINAPI SystemFunction036(void *buffer, ULONG size);
__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *buffer, SIZE_T size) { return SystemFunction036(buffer, size); }

/* WinRT's UISettings, without which QApplication aborts. Qt asks it only for the accent colour. */
static HRESULT WINAPI query(void *self, const GUID *interface_id, void **found) { *found = self; return S_OK; }
static ULONG WINAPI count(void *self) { return 1; }
static HRESULT WINAPI absent(void) { return E_NOTIMPL; }
static HRESULT WINAPI colour(void *self, int kind, BYTE *argb) { memcpy(argb, "\xff\x00\x78\xd7", 4); return S_OK; }
static void *settings_methods[] = {query, count, count, absent, absent, absent, colour}, *settings = settings_methods;

static HRESULT WINAPI activate(void *self, void **made) { *made = &settings; return S_OK; }
static void *factory_methods[] = {query, count, count, absent, absent, absent, activate}, *factory = factory_methods;
__declspec(dllexport) HRESULT WINAPI DllGetActivationFactory(void *name, void **found) { *found = &factory; return S_OK; }
