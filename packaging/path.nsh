; Puts $INSTDIR on the user's PATH, and takes it off. NSIS cuts its strings at 1024 characters, so the PATH stays in
; a buffer of the system's. It keeps its type, and its %VARIABLES% are not expanded.
!include WinMessages.nsh

!define HKCU_HANDLE -2147483647
!define ANY_STRING_UNEXPANDED 0x10000006
!define REG_EXPAND_SZ 2
!define ERROR_FILE_NOT_FOUND 2

; $1: a buffer with ";PATH;" and room for one more entry. $2: the PATH within it. $3: its type.
; $4: where ";$INSTDIR;" is in it, or 0. If there is a PATH that cannot be read, the function returns with an error.
!macro ReadPath
  StrCpy $5 "advapi32::RegGetValueW(p ${HKCU_HANDLE}, w 'Environment', w 'Path', i ${ANY_STRING_UNEXPANDED}"
  System::Call "$5, p 0, p 0, *i 0 r6) i .r0"
  IntOp $1 ${NSIS_MAX_STRLEN} * 4
  IntOp $1 $1 + $6
  System::Alloc $1
  Pop $1
  System::Call "kernel32::lstrcpyW(p r1, w ';')"
  IntPtrOp $2 $1 + 2
  System::Call "$5, *i .r3, p r2, *i r6) i .r0"
  ${If} $0 = ${ERROR_FILE_NOT_FOUND}
    StrCpy $3 ${REG_EXPAND_SZ}
  ${ElseIf} $0 != 0
    System::Free $1
    SetErrors
    Return
  ${EndIf}
  System::Call "kernel32::lstrcatW(p r1, w ';')"
  StrCpy $5 ";$INSTDIR;"
  System::Call "shlwapi::StrStrIW(p r1, w r5) p .r4"
!macroend

; From the buffer, less its first and last semicolon. $0 is 0 if it was written.
!macro WritePath
  System::Call "kernel32::lstrlenW(p r1) i .r6"
  ${If} $6 <= 2
    DeleteRegValue HKCU Environment Path
  ${Else}
    IntOp $6 $6 - 1
    IntOp $6 $6 * 2
    IntPtrOp $0 $1 + $6
    System::Call "*$0(&i2 0)"
    System::Call "advapi32::RegSetKeyValueW(p ${HKCU_HANDLE}, w 'Environment', w 'Path', i r3, p r2, i r6) i .r0"
  ${EndIf}
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=1000
!macroend

; Sets the error flag unless it added the entry. One that was there is the user's own, and is not ours to remove.
Function AddToPath
  !insertmacro ReadPath
  StrCpy $0 1
  ${If} $4 P= 0
    ; An empty last entry stays last, so that removing ours gives back the very same text.
    System::Call "kernel32::lstrlenW(p r1) i .r6"
    IntOp $4 $6 - 2
    IntOp $4 $4 * 2
    IntPtrOp $4 $1 + $4
    System::Call "*$4(&w2 .r0)"
    ${If} $0 != ";;"
      IntPtrOp $4 $4 + 2
    ${ElseIf} $6 > 2
      StrCpy $5 "$5;"
    ${EndIf}
    System::Call "kernel32::lstrcpyW(p r4, w r5)"
    !insertmacro WritePath
  ${EndIf}
  System::Free $1
  ClearErrors
  ${IfThen} $0 != 0 ${|} SetErrors ${|}
FunctionEnd

Function un.RemoveFromPath
  !insertmacro ReadPath
  ${If} $4 P<> 0
    StrLen $0 ";$INSTDIR"
    IntOp $0 $0 * 2
    IntPtrOp $0 $4 + $0
    System::Call "kernel32::lstrlenW(p r0) i .r6"
    IntOp $6 $6 + 1
    IntOp $6 $6 * 2
    System::Call "kernel32::RtlMoveMemory(p r4, p r0, p r6)"
    !insertmacro WritePath
  ${EndIf}
  System::Free $1
FunctionEnd
