if not defined _JAVA_OPTS goto read_file
set "_jvm=%_jvm% %_JAVA_OPTS:"={@q}%"

:read_file
set "_taking=yes"
if not defined SCRIPT_CONF_FILE goto read_command_line
if not exist "%SCRIPT_CONF_FILE%" goto read_command_line
call :use_utf8
for /f "usebackq eol=# delims=" %%Q in ("%SCRIPT_CONF_FILE%") do (
  set "_bare=%%Q"
  call :take_line
)
if defined _flag goto open_flag

:read_command_line
set "_taking=yes"
set "_stops=%LAUNCHER_FLAGS_FIRST%"
if "%LAUNCHER_FLAGS%"=="none" set "_taking="
set _rest=x%*
set "_rest=%_rest:"={@q}% "
set "_rest=%_rest:~1%"
:read_argument
if not defined _rest goto arguments_read
if not defined _taking goto arguments_read
call :next_argument
if defined _token call :take_argument
goto read_argument
:arguments_read
if defined _flag goto open_flag
if defined _help goto usage

call :find_java
if defined _error goto fail
call :check_java_version
if defined _error goto fail
if "%APP_HOME%"=="%APP_HOME:;=%" goto start_java
set "_error=Java cannot load classes from a path with a semicolon in it. Move the application."
goto fail

:start_java
set "_start=-cp {@q}%APP_CLASSPATH%{@q} %APP_MAIN_CLASS%"
set "_word=x%APP_CLASSPATH%"
if not "%_word%"=="%_word:;=%" set "START_WITH_JAR="
if defined START_WITH_JAR set "_start=-jar {@q}%APP_CLASSPATH%{@q}"
if defined _main set "_start=-cp {@q}%APP_CLASSPATH%{@q} %_main%"
set "_text=%_jvm% %_start% %_app% %_rest%"
call :escape
set "_last=%_text%"
set "_text=%APP_HOME%"
call :escape
set "_home=%_text%"
set "_text= "
if not defined JAVA_OPTS goto options_read
set "_text=%JAVA_OPTS:"={@q}%"
call :escape
:options_read
if defined _debug >&2 echo # Home: "%APP_HOME%"
if defined _debug >&2 echo # Arguments file: "%SCRIPT_CONF_FILE%"
set "_word=x%_main%%_app%%_rest%"
if "%_word: =%"=="x" goto no_arguments
if not defined _verbose goto run_java
>&2 echo # Command line: "%_java%" %_text:{@q}=^"% ${{java_options}} %_last:{@q}=^"%
:run_java
%_restore% "%_java%" %_text:{@q}=^"% ${{java_options}} %_last:{@q}=^"%
exit /b %ERRORLEVEL%

:no_arguments
if not defined _verbose goto run_with_defaults
>&2 echo # Command line: "%_java%" %_text:{@q}=^"% ${{java_options}} %_last:{@q}=^"% ${{default_arguments}}
:run_with_defaults
%_restore% "%_java%" %_text:{@q}=^"% ${{java_options}} %_last:{@q}=^"% ${{default_arguments}}
exit /b %ERRORLEVEL%

:usage
echo Usage: "%~n0" [options] [--] [arguments]
echo.
${{usage}}
%_restore% exit /b 0

:open_flag
if "%_flag%"=="-main" set "_error=-main needs a class name after it."
if "%_flag%"=="-java-home" set "_error=-java-home needs a directory after it."
if "%_flag%"=="-jvm-debug" set "_error=-jvm-debug needs a port after it."
:fail
set "_text=%~n0: %_error%"
call :escape
>&2 echo %_text%
%_restore% exit /b 1
