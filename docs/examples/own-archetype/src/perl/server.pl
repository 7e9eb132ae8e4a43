use strict;
use IO::Socket::INET;

my $server = IO::Socket::INET->new(LocalAddr => '127.0.0.1', LocalPort => $ENV{PORT} // 8080, Listen => 8, ReuseAddr => 1)
  or die "Cannot listen: $!";
STDOUT->autoflush(1);
print 'Listening on port ', $server->sockport, "\n";

while (my $client = $server->accept) {
  while (<$client>) { last if /^\r?$/ }
  print $client "HTTP/1.0 200 OK\r\n\r\nHello from Perl\n";
  close $client;
}
