; What the installer and its further parts share.
!if /FileExists "${NSISDIR}/Stubs/zlib-amd64-unicode"
  Target amd64-unicode ; a Wine without 32-bit libraries runs no other
!else
  Target x86-unicode ; not every build of NSIS can make the other
!endif
!ifdef QUICK
  SetCompressor zlib
!else
  SetCompressor /SOLID lzma
  SetCompressorDictSize 64
!endif
RequestExecutionLevel user
AllowSkipFiles off

!include FileFunc.nsh
!include LogicLib.nsh
!include "${CONTENTS}"

; Opens an ${If}, in which $0 is the option's value.
!macro IfOption name
  ${GetParameters} $0
  ClearErrors
  ${GetOptions} $0 "${name}" $0
  ${IfNot} ${Errors}
!macroend
