set "_text=%APP_HOME%"
call :escape
set "_home=%_text%"
set "_node=%BUNDLED_NODE%"
${{share_node}}
if exist "%_node%" goto start_node
rem PATH alone is searched. A bare name would find a node.exe or a node.js in the current directory first.
for %%Q in (node.exe) do set "_node=%%~$PATH:Q"
if defined _node goto start_node
>&2 echo Node was not found. Install it, and put node.exe on PATH.
%_restore% exit /b 1

:start_node
%_restore% "%_node%" ${{node_options}} "%APP_SCRIPT%" ${{app_arguments}}%*
exit /b %ERRORLEVEL%
