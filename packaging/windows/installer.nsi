; Installs Keywright for one user. scripts/dist.sh defines:
;   VERSION   the release
;   FILES     the folder to install
;   REMOVALS  a file of Delete and RMDir lines for what is in that folder
;   OUT       the installer to write

Target amd64-unicode
Name Keywright
OutFile "${OUT}"
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off

!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Keywright"
!define MENU "$SMPROGRAMS\Keywright"

InstallDir "$LOCALAPPDATA\Programs\Keywright"
InstallDirRegKey HKCU "${ENTRY}" InstallLocation

VIProductVersion "${VERSION}.0"
VIAddVersionKey CompanyName "The Keywright authors"
VIAddVersionKey FileDescription "Keywright setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "The Keywright authors, under the MIT licence"
VIAddVersionKey ProductName Keywright
VIAddVersionKey ProductVersion "${VERSION}"

!include LogicLib.nsh
!include MUI2.nsh

!define MUI_ICON keywright.ico
!define MUI_UNICON keywright.ico
!define MUI_DIRECTORYPAGE_TEXT_TOP "Keywright ${VERSION} will be installed for you alone, so no administrator \
	is needed. A vault that you already have stays where it is."
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the programs and the manual. Your vault and its keys stay \
	where they are, by default in $APPDATA\keywright."
!define MUI_FINISHPAGE_RUN "$INSTDIR\keywright.exe"

!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A program that is running cannot be opened for writing, and may be keying a radio.
!macro WaitUntilClosed PROGRAM
	${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM}"
		ClearErrors
		FileOpen $0 "$INSTDIR\${PROGRAM}" a
		${IfNot} ${Errors}
			FileClose $0
			${Break}
		${EndIf}
		${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
			"${PROGRAM} is running, or cannot be changed. Close it, and try again." /SD IDCANCEL IDCANCEL`
			SetErrorLevel 2
			Abort "Nothing was changed."
		${EndIf}
	${Loop}
!macroend

!macro WaitUntilAllClosed
	!insertmacro WaitUntilClosed keywright.exe
	!insertmacro WaitUntilClosed kwctl.exe
	!insertmacro WaitUntilClosed kwradio.exe
!macroend

Section
	!insertmacro WaitUntilAllClosed
	; Only an earlier release's own uninstaller knows its files.
	ReadRegStr $0 HKCU "${ENTRY}" InstallLocation
	${If} $0 == $INSTDIR
	${AndIf} ${FileExists} "$INSTDIR\uninstall.exe"
		ExecWait '"$INSTDIR\uninstall.exe" /S _?=$INSTDIR'
	${EndIf}

	SetOutPath $INSTDIR
	File /r "${FILES}/*"
	WriteUninstaller "$INSTDIR\uninstall.exe"

	; This is where the shortcuts start, so that users' files do not land among the programs.
	SetOutPath $DOCUMENTS
	CreateDirectory "${MENU}"
	CreateShortcut "${MENU}\Keywright.lnk" "$INSTDIR\keywright.exe"
	CreateShortcut "${MENU}\Keywright command line.lnk" "$SYSDIR\cmd.exe" '/k call "$INSTDIR\prompt.cmd"' \
		"$INSTDIR\kwctl.exe"
	CreateShortcut "${MENU}\Keywright manual.lnk" "$INSTDIR\docs"

	WriteRegStr HKCU "${ENTRY}" DisplayName Keywright
	WriteRegStr HKCU "${ENTRY}" DisplayVersion "${VERSION}"
	WriteRegStr HKCU "${ENTRY}" DisplayIcon "$INSTDIR\keywright.exe"
	WriteRegStr HKCU "${ENTRY}" Publisher "The Keywright authors"
	WriteRegStr HKCU "${ENTRY}" InstallLocation $INSTDIR
	WriteRegStr HKCU "${ENTRY}" UninstallString '"$INSTDIR\uninstall.exe"'
	WriteRegStr HKCU "${ENTRY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
	WriteRegDWORD HKCU "${ENTRY}" NoModify 1
	WriteRegDWORD HKCU "${ENTRY}" NoRepair 1
	SectionGetSize 0 $0
	WriteRegDWORD HKCU "${ENTRY}" EstimatedSize $0
SectionEnd

; Files go by name, and folders only if empty, so a vault is safe even among the programs.
Section Uninstall
	!insertmacro WaitUntilAllClosed
	!include "${REMOVALS}"
	Delete "$INSTDIR\uninstall.exe"
	RMDir $INSTDIR

	Delete "${MENU}\Keywright.lnk"
	Delete "${MENU}\Keywright command line.lnk"
	Delete "${MENU}\Keywright manual.lnk"
	RMDir "${MENU}"
	DeleteRegKey HKCU "${ENTRY}"
SectionEnd
