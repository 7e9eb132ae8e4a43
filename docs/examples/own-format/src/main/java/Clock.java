import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Instant;

public class Clock {
  public static void main(String[] args) throws Exception {
    try (ServerSocket server = new ServerSocket(1313, 8, InetAddress.getLoopbackAddress())) {
      while (true) {
        try (Socket client = server.accept()) {
          client.getOutputStream().write(("It is " + Instant.now() + "\n").getBytes());
        }
      }
    }
  }
}
