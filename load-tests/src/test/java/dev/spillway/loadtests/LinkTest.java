package dev.spillway.loadtests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.spillway.embedded.lease.Ports;
import dev.spillway.loadtests.rig.Link;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import org.junit.jupiter.api.Test;

/** A link that passed everything would let the fault run pass too. */
class LinkTest {
  @Test
  void aSilentLinkHoldsBackBytesAndClosesAndALostConnectionStaysSilent() throws IOException {
    InetAddress loopback = Ports.loopback();
    try (ServerSocket service = new ServerSocket(0, 1, loopback);
        Link link = new Link(0, service.getLocalPort());
        Socket client = new Socket(loopback, link.port());
        Socket served = service.accept()) {
      link.silence();
      client.getOutputStream().write(1);
      await().until(link::holdsBack);
      assertSilent(served);
      link.comeBack();
      assertThat(served.getInputStream().read()).isEqualTo(1);

      link.silence();
      client.shutdownOutput();
      await().until(link::holdsBack);
      link.loseConnections();
      link.comeBack();
      try (Socket next = new Socket(loopback, link.port());
          Socket nextServed = service.accept()) {
        next.getOutputStream().write(2);
        assertThat(nextServed.getInputStream().read()).isEqualTo(2);
      }
      assertSilent(served);
    }
  }

  private static void assertSilent(Socket socket) throws IOException {
    socket.setSoTimeout(100);
    assertThatThrownBy(socket.getInputStream()::read).isInstanceOf(SocketTimeoutException.class);
    socket.setSoTimeout(0);
  }
}
