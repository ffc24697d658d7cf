@echo off
rem Runs the BioFMU command line from a checkout, building the jar and installing the cross compiler when needed.
setlocal
set "root=%~dp0"
set "jar=%root%target\biofmu.jar"

java -version >nul 2>&1
if errorlevel 1 (
    echo biofmu: java is missing; install JDK 17, Maven and Python 3 1>&2
    exit /b 1
)

rem A batch file cannot compare dates, so the jar says whether it is whole and newer than its sources.
java -XX:TieredStopAtLevel=1 -cp "%jar%" biofmu.cli.JarAge >nul 2>&1
if not errorlevel 1 goto run

call mvn --version >nul 2>&1
if errorlevel 1 (
    echo biofmu: mvn is missing; install JDK 17, Maven and Python 3 1>&2
    exit /b 1
)
echo biofmu: building the jar 1>&2
call mvn -B -q -f "%%root%%pom.xml" -Dmaven.test.skip=true package 1>&2
if errorlevel 1 exit /b 1

:run
rem fit is over before the optimising compiler would pay.
set "quick="
if "%~1"=="fit" set "quick=-XX:TieredStopAtLevel=1"
rem Tuning a filter is not. A shift leaves the list of all arguments whole.
if not defined quick goto launch
:scan
if "%~1"=="noise" set "quick="
if "%~1"=="likelihood" set "quick="
shift
if not "%~1"=="" goto scan
:launch
java -XX:+UseSerialGC %quick% -Dbiofmu.installCompiler=true %JAVA_OPTS% -jar "%jar%" %*
exit /b %errorlevel%
