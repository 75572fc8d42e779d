; The files that do not fit in the installer, which runs this to unpack them.
!include common.nsh
SilentInstall silent

Section
  !insertmacro IfOption /CHECK ; NSIS has verified the checksum by now
    Return
  ${EndIf}
  !insertmacro InstallFiles
SectionEnd
