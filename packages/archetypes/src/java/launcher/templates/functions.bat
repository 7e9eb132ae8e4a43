:add_java
set _word=x%*
set "_word=%_word:"={@q}%"
set "_jvm=%_jvm% %_word:~1%"
exit /b 0

:add_app
set _word=x%*
set "_word=%_word:"={@q}%"
set "_app=%_app% %_word:~1%"
exit /b 0

:take_line
if not defined _bare exit /b 0
set "_bare=%_bare:"={@q}%"
set "_bare=%_bare:${{byte_order_mark}}=%"
call :trim
if not defined _bare exit /b 0
if "%_bare:~0,1%"=="#" exit /b 0
if not defined _taking goto take_text
set "_word="
for /f "tokens=1*" %%Q in ("%_bare%") do (
  set "_word=%%Q"
  set "_value=%%R"
)
if "%_word%"=="-main" goto take_flag_line
if "%_word%"=="-java-home" goto take_flag_line
if "%_word%"=="-jvm-debug" goto take_flag_line
goto take_text
:take_flag_line
set "_bare=%_word%"
call :take_text
if not defined _value exit /b 0
set "_bare=%_value%"
:take_text
call :quote

rem Sorts one argument, from the file or from the command line.
:take_argument
set "_word=x%_bare%"
if defined _flag goto take_value
if not defined _taking goto take_app
if not "%_word:~0,2%"=="x-" goto take_app
if "%_word%"=="x-D" goto take_app
if "%_word%"=="x-J" goto take_app
if "%_word%"=="x-XX" goto take_app
if "%_word:~0,3%"=="x-J" goto take_prefixed
if "%_word:~0,3%"=="x-D" goto take_jvm
if "%_word:~0,4%"=="x-XX" goto take_jvm
if "%_word:~0,10%"=="x-agentlib" goto take_jvm
if "%_word:~0,11%"=="x-agentpath" goto take_jvm
if "%_word:~0,11%"=="x-javaagent" goto take_jvm
if "%_bare%"=="-main" goto take_flag
if "%_bare%"=="-java-home" goto take_flag
if "%_bare%"=="-jvm-debug" goto take_flag
if "%_bare%"=="--" goto take_no_more
if "%_bare%"=="-no-version-check" goto take_no_check
if not "%LAUNCHER_FLAGS%"=="all" goto take_app
if "%_bare%"=="-h" goto take_help
if "%_bare%"=="-help" goto take_help
if "%_bare%"=="-v" goto take_verbose
if "%_bare%"=="-verbose" goto take_verbose
if "%_bare%"=="-d" goto take_debug
if "%_bare%"=="-debug" goto take_debug
:take_app
set "_app=%_app% %_token%"
if defined _stops set "_taking="
exit /b 0
:take_prefixed
set "_word="
if "%_token:~0,4%"=="{@q}" set "_word={@q}"
set "_token=%_word%%_token:*-J=%"
:take_jvm
set "_jvm=%_jvm% %_token%"
exit /b 0
:take_flag
set "_flag=%_bare%"
exit /b 0
:take_no_more
set "_taking="
exit /b 0
:take_no_check
set "REQUIRED_JAVA_VERSION=0"
exit /b 0
:take_help
set "_help=yes"
exit /b 0
:take_debug
set "_debug=yes"
:take_verbose
set "_verbose=yes"
exit /b 0

rem A flag with no value stays open, which is reported when the arguments end.
:take_value
if "%_word%"=="x" set "_taking="
if "%_word:~0,2%"=="x-" set "_taking="
if not defined _taking exit /b 0
if "%_flag%"=="-main" set "_main=%_token%"
if "%_flag%"=="-java-home" set "_java_home=%_bare%"
if "%_flag%"=="-jvm-debug" set "_jvm=%_jvm% -agentlib:jdwp=transport=dt_socket,server=y,suspend=n,address=%_bare%"
set "_flag="
exit /b 0

:find_java
set "_java=%_java_home%\bin\java.exe"
set "_remedy=Give -java-home the directory of a Java installation."
if defined _java_home goto require_java
set "_java=%BUNDLED_JVM%\bin\java.exe"
if defined BUNDLED_JVM if exist "%_java%" exit /b 0
if not defined JAVA_HOME goto find_java_on_path
set "_java=%JAVA_HOME:"=%\bin\java.exe"
set "_remedy=Set JAVA_HOME to the directory of a Java installation, or unset it."
:require_java
if not exist "%_java%" set "_error=there is no %_java%. %_remedy%"
exit /b 0
:find_java_on_path
for %%Q in (java.exe) do set "_java=%%~$PATH:Q"
if not defined _java set "_error=Java was not found. Install it, and put java.exe on PATH or set JAVA_HOME."
exit /b 0

rem Reads the installation's own note of its version, which is quicker than asking Java. No note, no check.
:check_java_version
if defined _main exit /b 0
set "_value=%_java:~0,-13%\release"
if not exist "%_value%" exit /b 0
set "_word="
for /f "usebackq tokens=1,2 delims==" %%Q in ("%_value%") do if "%%Q"=="JAVA_VERSION" set "_word=%%~R"
if not defined _word exit /b 0
if "%_word:~0,2%"=="1." set "_word=%_word:~2%"
for /f "delims=.-+" %%Q in ("%_word%") do set "_word=%%Q"
if %_word% GEQ %REQUIRED_JAVA_VERSION% exit /b 0
set "_error=it needs Java %REQUIRED_JAVA_VERSION% or later, but %_java% is Java %_word%. Set JAVA_HOME to a newer one."
exit /b 0
