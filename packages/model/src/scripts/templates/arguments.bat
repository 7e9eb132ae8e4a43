rem Arguments are kept with {@q} for each quote. They are then safe between quotes, whatever else they hold.

rem Turns _text, kept that way, into what cmd passes on unchanged.
:escape
set "_text= %_text%"
set "_text=%_text:^=^^%"
set "_text=%_text:&=^&%"
set "_text=%_text:|=^|%"
set "_text=%_text:<=^<%"
set "_text=%_text:>=^>%"
set "_text=%_text:~1%"
exit /b 0

rem Moves the first argument of _rest, which ends in a space, to _token as it was typed, and to _bare without quotes.
rem cmd's own splitting would also cut at commas, semicolons and equals signs.
:next_argument
set "_token="
set "_open="
:next_word
for /f "delims= " %%Q in ("x%_rest%") do set "_word=%%Q"
set "_rest=%_rest:* =%"
set "_token=%_token%%_word:~1%"
set "_word=%_word:\\=x%"
set "_word=%_word:\{@q}=x%"
:next_quote
if "%_word%"=="%_word:{@q}=%" goto word_counted
set "_word=x%_word:*{@q}=%"
if defined _open (set "_open=") else set "_open=yes"
goto next_quote
:word_counted
if not defined _open goto argument_found
if not defined _rest goto argument_found
set "_token=%_token% "
goto next_word
:argument_found
set "_bare="
if not defined _token exit /b 0
set "_bare=%_token:{@q}=%"
exit /b 0

rem Makes _token from the plain text in _bare. Backslashes count double before a quote, as Windows programs expect.
:quote
set "_token=%_bare:{@q}={@e}\{@q}%{@e}"
:double_backslash
if "%_token%"=="%_token:\{@e}=%" goto quoted
set "_token=%_token:\{@e}={@e}\\%"
goto double_backslash
:quoted
set "_token={@q}%_token:{@e}=%{@q}"
exit /b 0

rem Takes the spaces and tabs off both ends of _bare.
:trim
if not defined _bare exit /b 0
set "_word=%_bare:	= %"
if "%_word:~0,1%"==" " goto trim_start
if "%_word:~-1%"==" " goto trim_end
exit /b 0
:trim_start
set "_bare=%_bare:~1%"
goto trim
:trim_end
set "_bare=%_bare:~0,-1%"
goto trim

rem cmd reads files in the console's code page. _restore becomes the command that puts that back, and an ampersand.
:use_utf8
if defined _restore exit /b 0
set "_page="
for /f "tokens=2 delims=:." %%Q in ('%SystemRoot%\System32\chcp.com ^<nul 2^>nul') do set "_page=%%Q"
if not defined _page exit /b 0
set "_restore=%SystemRoot%\System32\chcp.com %_page% <nul >nul 2>nul &"
%SystemRoot%\System32\chcp.com 65001 <nul >nul 2>nul
exit /b 0
