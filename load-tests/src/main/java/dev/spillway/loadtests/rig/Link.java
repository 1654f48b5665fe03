package dev.spillway.loadtests.rig;

import dev.spillway.embedded.lease.Ports;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A proxy on loopback, which stands for the network in front of a service. While it is silent it
 * passes nothing on in either direction, not even that a connection has been closed.
 */
public final class Link implements AutoCloseable {
  /** The two sockets of one connection. */
  private static final class Connection {
    final Socket client;
    final Socket server = new Socket();
    volatile boolean lost;

    Connection(Socket client) {
      this.client = client;
    }
  }

  private final int target;
  private final ServerSocket listener;
  private final Set<Connection> connections = ConcurrentHashMap.newKeySet();
  private boolean silent;
  private boolean holdsBack;

  /** Listens on one port, and leads to another. */
  public Link(int port, int target) throws IOException {
    this.target = target;
    this.listener = new ServerSocket(port, 200, Ports.loopback());
    inBackground(this::accept);
  }

  public int port() {
    return listener.getLocalPort();
  }

  /** Also closes the connections that were lost before, so that they do not pile up. */
  public synchronized void silence() {
    silent = true;
    holdsBack = false;
    connections.stream().filter(connection -> connection.lost).forEach(this::end);
  }

  /** Whether anyone has tried to send something since it went silent. */
  public synchronized boolean holdsBack() {
    return holdsBack;
  }

  /** Leaves the connections that are open now silent for good, as after a failover. */
  public void loseConnections() {
    connections.forEach(connection -> connection.lost = true);
  }

  /** Delivers what it has held back, but for that of lost connections. */
  public synchronized void comeBack() {
    silent = false;
    notifyAll();
  }

  @Override
  public void close() {
    closeQuietly(listener);
    connections.forEach(this::end);
    comeBack();
  }

  private void accept() {
    try {
      while (true) {
        Connection connection = new Connection(listener.accept());
        connections.add(connection);
        inBackground(() -> serve(connection));
      }
    } catch (IOException closed) {
      // The link has been closed.
    }
  }

  private void serve(Connection connection) {
    if (passes(connection)) {
      try {
        connection.server.connect(new InetSocketAddress(Ports.loopback(), target));
        connection.server.setTcpNoDelay(true);
        connection.client.setTcpNoDelay(true);
      } catch (IOException serviceIsDown) {
        end(connection);
        return;
      }
      inBackground(() -> pump(connection, connection.server, connection.client));
      pump(connection, connection.client, connection.server);
    }
  }

  private void pump(Connection connection, Socket from, Socket to) {
    byte[] buffer = new byte[64 << 10];
    try {
      InputStream in = from.getInputStream();
      for (int count; (count = in.read(buffer)) >= 0 && passes(connection); ) {
        to.getOutputStream().write(buffer, 0, count);
      }
    } catch (IOException broken) {
      // The other end learns of it as of a close.
    }
    if (passes(connection)) {
      end(connection);
    }
  }

  /** Waits out a silence, and says whether the connection has survived it. */
  private synchronized boolean passes(Connection connection) {
    try {
      while (silent && !connection.lost) {
        holdsBack = true;
        wait();
      }
      return !connection.lost;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private void end(Connection connection) {
    connections.remove(connection);
    List.of(connection.client, connection.server).forEach(Link::closeQuietly);
  }

  private static void closeQuietly(Closeable socket) {
    try {
      socket.close();
    } catch (IOException alreadyBroken) {
      // It is as good as closed.
    }
  }

  private static void inBackground(Runnable work) {
    Thread thread = new Thread(work, "link");
    thread.setDaemon(true);
    thread.start();
  }
}
