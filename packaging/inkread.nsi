; The Windows installer. It installs for one user, and every edition replaces every other.
; `windows.py` writes contents.nsh, with the definitions and the macros that name files.
!include common.nsh
!include MUI2.nsh
!include Sections.nsh
!include WinVer.nsh
!include x64.nsh
!include path.nsh

!define UNINSTALL "Software\Microsoft\Windows\CurrentVersion\Uninstall\Inkread"
!define INNO_UNINSTALL "${UNINSTALL}_is1" ; earlier installers were made with Inno Setup
!define CLASSES "Software\Classes"
!define WINDOW "$INSTDIR\inkread-window.exe"

Name "Inkread"
BrandingText "Inkread ${VERSION}, ${EDITION} edition"
ManifestDPIAware true
InstallDir "$LOCALAPPDATA\Programs\Inkread"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_COMPONENTSPAGE_NODESC
!define MUI_COMPONENTSPAGE_TEXT_TOP "${SUMMARY}"
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!define MUI_FINISHPAGE_RUN_TEXT "Open Inkread"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes Inkread. Your corrections, models and settings are kept."
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Var Older ; the folder of the release that is installed, or nothing

!macro Fail text
  MessageBox MB_OK|MB_ICONSTOP "${text}" /SD IDOK
  SetErrorLevel 2
  Abort
!macroend

; Windows lets nobody write to a program that is running.
!macro RequireClosed program
  ${DoWhile} ${FileExists} "${program}"
    ClearErrors
    FileOpen $0 "${program}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${ExitDo}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Inkread is running. Close it first." /SD IDCANCEL IDCANCEL`
      SetErrorLevel 2
      Abort
    ${EndIf}
  ${Loop}
!macroend

!macro RequireAllClosed folder
  !insertmacro RequireClosed "${folder}\inkread-window.exe"
  !insertmacro RequireClosed "${folder}\inkread.exe"
!macroend

!macro Run command complaint
  ClearErrors
  ExecWait `${command}` $0
  ${If} ${Errors}
  ${OrIf} $0 != 0
    !insertmacro Fail "${complaint}"
  ${EndIf}
!macroend

!macro CheckPart name
  !insertmacro Run `"$EXEDIR\${name}" /S /CHECK` "${name} is missing or damaged. Download it into the folder of this installer."
!macroend

!macro InstallPart name
  DetailPrint "Unpacking ${name}"
  !insertmacro Run `"$EXEDIR\${name}" /S /D=$INSTDIR` "${name} could not be unpacked. The disk may be full."
!macroend

!macro AddType ending
  WriteRegStr HKCU "${CLASSES}\.${ending}\OpenWithProgids" "Inkread.Page" ""
!macroend

!macro RemoveType ending
  DeleteRegValue HKCU "${CLASSES}\.${ending}\OpenWithProgids" "Inkread.Page"
  DeleteRegKey /ifnosubkeys /ifnovalues HKCU "${CLASSES}\.${ending}\OpenWithProgids"
  DeleteRegKey /ifnosubkeys /ifnovalues HKCU "${CLASSES}\.${ending}"
!macroend

!macro AnnounceTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)" ; SHCNE_ASSOCCHANGED
!macroend

; What is known to fail must fail while the older release is still there.
Function CheckAll
  !insertmacro EachPart CheckPart
  !insertmacro RequireAllClosed $INSTDIR
  ${If} $Older != ""
    !insertmacro RequireAllClosed $Older
  ${EndIf}
  CreateDirectory $INSTDIR
  ClearErrors
  GetTempFileName $0 $INSTDIR
  ${If} ${Errors}
    !insertmacro Fail "You cannot write to $INSTDIR. Choose another folder."
  ${EndIf}
  Delete $0
FunctionEnd

; Only its own uninstaller knows its files, and any that stayed might be loaded in place of the new ones.
Function RemoveOlder
  ${If} $Older != ""
  ${AndIf} ${FileExists} "$Older\uninstall.exe"
    DetailPrint "Removing the installed release"
    ; With _?= it runs in place, so that we can wait for it, but cannot delete itself.
    !insertmacro Run `"$Older\uninstall.exe" /S _?=$Older` "The installed release could not be removed."
    Delete "$Older\uninstall.exe"
    RMDir $Older
  ${EndIf}
FunctionEnd

Function RemoveInnoRelease
  ReadRegStr $1 HKCU "${INNO_UNINSTALL}" UninstallString
  StrCpy $1 $1 -1 1 ; without its quotes
  ${If} $1 != ""
  ${AndIf} ${FileExists} $1
    DetailPrint "Removing the installed release"
    !insertmacro Run `"$1" /VERYSILENT /SUPPRESSMSGBOXES /NORESTART` "The installed release could not be removed."
    ; It returns while a copy of itself is still at work, which deletes the uninstaller last.
    ${For} $2 1 100
      ${IfNotThen} ${FileExists} $1 ${|} ${ExitFor} ${|}
      Sleep 200
    ${Next}
  ${EndIf}
  DeleteRegKey HKCU "${INNO_UNINSTALL}"

  ReadRegStr $1 HKLM "${INNO_UNINSTALL}" UninstallString
  ${If} $1 != ""
  ${AndIf} ${Cmd} `MessageBox MB_YESNO|MB_ICONQUESTION "An older Inkread is installed for all users. Remove it? This needs an administrator." /SD IDNO IDYES`
    ExecWait "$1 /SILENT /NORESTART"
  ${EndIf}
FunctionEnd

Section "Inkread, with a menu entry and $\"Open with$\""
  SectionIn RO
  AddSize ${PARTS_KB}
  Call CheckAll
  Call RemoveInnoRelease
  Call RemoveOlder

  ; First, so that half an installation can be removed too.
  SetOutPath $INSTDIR
  WriteUninstaller "$INSTDIR\uninstall.exe"
  WriteRegStr HKCU "${UNINSTALL}" DisplayName "Inkread"
  WriteRegStr HKCU "${UNINSTALL}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL}" DisplayIcon "${WINDOW}"
  WriteRegStr HKCU "${UNINSTALL}" Publisher "The Inkread project"
  WriteRegStr HKCU "${UNINSTALL}" InstallLocation $INSTDIR
  WriteRegStr HKCU "${UNINSTALL}" UninstallString `"$INSTDIR\uninstall.exe"`
  WriteRegStr HKCU "${UNINSTALL}" QuietUninstallString `"$INSTDIR\uninstall.exe" /S`
  WriteRegDWORD HKCU "${UNINSTALL}" EstimatedSize ${TOTAL_KB}
  WriteRegDWORD HKCU "${UNINSTALL}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL}" NoRepair 1

  !insertmacro InstallFiles
  !insertmacro EachPart InstallPart

  SetOutPath $INSTDIR ; where the shortcut starts
  CreateDirectory $SMPROGRAMS
  CreateShortcut "$SMPROGRAMS\Inkread.lnk" "${WINDOW}"
  WriteRegStr HKCU "${CLASSES}\Inkread.Page\Application" ApplicationName "Inkread"
  WriteRegStr HKCU "${CLASSES}\Inkread.Page\shell\open" FriendlyAppName "Inkread"
  WriteRegStr HKCU "${CLASSES}\Inkread.Page\shell\open\command" "" `"${WINDOW}" "%1"`
  !insertmacro EachType AddType
  !insertmacro AnnounceTypes
SectionEnd

Section /o "The inkread command, on your PATH" OnPath
  Call AddToPath
  ${IfNot} ${Errors}
    WriteRegDWORD HKCU "${UNINSTALL}" AddedToPath 1
  ${EndIf}
SectionEnd

Function .onInit
  ${IfNot} ${RunningX64}
  ${OrIfNot} ${AtLeastWin10}
    !insertmacro Fail "Inkread needs 64-bit Windows 10 or newer."
  ${EndIf}
  SetRegView 64
  ReadRegStr $Older HKCU "${UNINSTALL}" InstallLocation
  ${If} $Older == ""
    ReadRegStr $Older HKCU "${INNO_UNINSTALL}" "Inno Setup: App Path"
  ${EndIf}
  ; NSIS takes /D= off $CMDLINE, and without a word installs to the usual folder if it dislikes the one named.
  System::Call "kernel32::GetCommandLineW() p .r0"
  System::Call "shlwapi::StrStrW(p r0, w ' /D=') p .r0"
  ${If} $0 P<> 0
    System::Call "kernel32::lstrcpynW(w .r0, p r0, i ${NSIS_MAX_STRLEN})"
    StrCpy $INSTDIR $0 "" 4
  ${ElseIf} $Older != ""
    StrCpy $INSTDIR $Older
  ${EndIf}

  ReadRegDWORD $0 HKCU "${UNINSTALL}" AddedToPath
  ${IfThen} $0 = 1 ${|} !insertmacro SelectSection ${OnPath} ${|}
  !insertmacro IfOption /PATH
    !insertmacro SelectSection ${OnPath}
  ${EndIf}
  !insertmacro IfOption /NOPATH
    !insertmacro UnselectSection ${OnPath}
  ${EndIf}

  ; Inno Setup's options, which scripts may still give.
  !insertmacro IfOption /SILENT
    SetSilent silent
  ${EndIf}
  !insertmacro IfOption /VERYSILENT
    SetSilent silent
  ${EndIf}
  !insertmacro IfOption /DIR=
    StrCpy $INSTDIR $0
  ${EndIf}
  !insertmacro IfOption /ALLUSERS
    !insertmacro Fail "Inkread installs for one user at a time. Leave out /ALLUSERS."
  ${EndIf}
FunctionEnd

Section Uninstall
  SetRegView 64
  !insertmacro RequireAllClosed $INSTDIR
  SetOutPath $TEMP ; the current folder cannot be removed
  !insertmacro RemoveFiles
  Delete "$INSTDIR\uninstall.exe"
  RMDir $INSTDIR

  Delete "$SMPROGRAMS\Inkread.lnk"
  DeleteRegKey HKCU "${CLASSES}\Inkread.Page"
  !insertmacro EachType RemoveType
  !insertmacro AnnounceTypes
  ReadRegDWORD $0 HKCU "${UNINSTALL}" AddedToPath
  ${IfThen} $0 = 1 ${|} Call un.RemoveFromPath ${|}
  DeleteRegKey HKCU "${UNINSTALL}"
SectionEnd
