package dev.spillway.indexer.database;

import dev.spillway.common.api.Internal;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.function.Consumer;
import javax.net.SocketFactory;

/** Gives the driver its sockets. The driver creates this class by its name. */
@Internal
public final class LinkFactory extends SocketFactory {
  /**
   * The driver passes on nothing but text, so this is how a new socket reaches whoever is
   * connecting.
   */
  static final ThreadLocal<Consumer<Link>> LISTENER = ThreadLocal.withInitial(() -> link -> {});

  @Override
  public Socket createSocket() {
    Link link = new Link();
    LISTENER.get().accept(link);
    return link;
  }

  @Override
  public Socket createSocket(String host, int port) throws IOException {
    return createSocket(InetAddress.getByName(host), port);
  }

  @Override
  public Socket createSocket(String host, int port, InetAddress local, int localPort)
      throws IOException {
    return createSocket(InetAddress.getByName(host), port, local, localPort);
  }

  @Override
  public Socket createSocket(InetAddress host, int port) throws IOException {
    Socket socket = createSocket();
    socket.connect(new InetSocketAddress(host, port));
    return socket;
  }

  @Override
  public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort)
      throws IOException {
    Socket socket = createSocket();
    socket.bind(new InetSocketAddress(local, localPort));
    socket.connect(new InetSocketAddress(host, port));
    return socket;
  }
}
