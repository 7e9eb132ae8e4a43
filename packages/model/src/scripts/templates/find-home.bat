rem In a subroutine, because the script's own path is right only there when it was found on PATH in quotes.
:find_home
for %%Q in ("%~dp0..") do set "APP_HOME=%%~fQ"
exit /b 0
