@echo off
rem Double-click this file on Windows. It finds Python, and runs start.py with it.
setlocal
if not exist "%~dp0start.py" goto packed

rem Each name is tried out, since Windows has a "python" that only leads to its store.
set "recent=import sys; sys.exit(sys.version_info < (3, 11))"
set "found=py -3"
call %found% -c "%recent%" <nul >nul 2>nul
if "%errorlevel%"=="0" goto run
set "found=python"
call %found% -c "%recent%" <nul >nul 2>nul
if "%errorlevel%"=="0" goto run

echo The course needs Python 3.11 or later, and none was found on this computer.
echo Get it from https://www.python.org/downloads/ and install it.
echo Then double-click this file again.
goto failed

:packed
echo The course is still in its zip file. Right-click the zip file and choose "Extract All".
echo Then double-click this file in the new folder.
goto failed

:run
%found% "%~dp0start.py" %*
if "%errorlevel%"=="0" exit /b 0

:failed
pause
exit /b 1
