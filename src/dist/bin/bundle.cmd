@echo off
rem Starts bundle from the directory that this script is installed in.
setlocal DisableDelayedExpansion

set "BUNDLE_HOME=%~dp0.."
set "BUNDLE_JAVA=java.exe"
if defined JAVA_HOME if exist "%JAVA_HOME%\bin\java.exe" set "BUNDLE_JAVA=%JAVA_HOME%\bin\java.exe"
if exist "%BUNDLE_HOME%\runtime\bin\java.exe" set "BUNDLE_JAVA=%BUNDLE_HOME%\runtime\bin\java.exe"

rem This lets a server see whose request is waiting.
set "BUNDLE_OPENS="
if "%~1"=="serve" set "BUNDLE_OPENS=--add-opens=jdk.httpserver/sun.net.httpserver=ALL-UNNAMED"

"%BUNDLE_JAVA%" "@%BUNDLE_HOME%\lib\jvm.options" "-Dbundle.name=%~n0" %BUNDLE_OPENS% %BUNDLE_JAVA_OPTS% -cp "%BUNDLE_HOME%\lib\bundle.jar" dev.tfbundle.cli.Main %*
if %ERRORLEVEL% equ 9009 echo Error: bundle needs Java 17 or later. Install it, or set JAVA_HOME. 1>&2 & exit /b 1
exit /b %ERRORLEVEL%
