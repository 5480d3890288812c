@echo off
rem Puts kwctl and kwradio on the path of this command prompt.
set "PATH=%~dp0;%PATH%"
title Keywright command line
kwctl --version
echo Type kwctl --help to begin.
