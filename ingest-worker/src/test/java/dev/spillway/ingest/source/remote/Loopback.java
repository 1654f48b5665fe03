package dev.spillway.ingest.source.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A web server on loopback, whose answers a test gives. */
final class Loopback implements AutoCloseable {
  /** Answers the request of some number, from 1. */
  @FunctionalInterface
  interface Script {
    void answer(HttpExchange exchange, int number) throws IOException, InterruptedException;
  }

  final AtomicInteger requests = new AtomicInteger();

  private final HttpServer server =
      HttpServer.create(
          new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);
  private final ExecutorService threads = Executors.newCachedThreadPool();

  Loopback() throws IOException {
    server.setExecutor(threads);
  }

  /** Starts, and returns its URL without a path. */
  String serve(Script script) {
    server.createContext(
        "/",
        exchange -> {
          try {
            script.answer(exchange, requests.incrementAndGet());
          } catch (InterruptedException stopped) {
            throw new IOException(stopped);
          }
          exchange.close();
        });
    server.start();
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  static void send(HttpExchange exchange, int status, String body) throws IOException {
    byte[] bytes = body.getBytes(UTF_8);
    exchange.sendResponseHeaders(status, bytes.length == 0 ? -1 : bytes.length);
    exchange.getResponseBody().write(bytes);
  }

  /** Sends the range that was asked for. */
  static void sendRange(HttpExchange exchange, String tag, byte[] file) throws IOException {
    sendRange(exchange, tag, file, file.length);
  }

  /** The same, but of that range at most so many bytes. */
  static void sendRange(HttpExchange exchange, String tag, byte[] file, int most)
      throws IOException {
    Matcher asked =
        Pattern.compile("bytes=(\\d+)-(\\d*)")
            .matcher(String.valueOf(exchange.getRequestHeaders().getFirst("Range")));
    boolean part = asked.matches();
    int from = part ? Integer.parseInt(asked.group(1)) : 0;
    int to = part && !asked.group(2).isEmpty() ? Integer.parseInt(asked.group(2)) + 1 : file.length;
    exchange.getResponseHeaders().set("ETag", '"' + tag + '"');
    if (part) {
      exchange
          .getResponseHeaders()
          .set("Content-Range", "bytes " + from + "-" + (to - 1) + "/" + file.length);
    }
    exchange.sendResponseHeaders(part ? 206 : 200, to - from);
    exchange.getResponseBody().write(file, from, Math.min(most, to - from));
    exchange.getResponseBody().flush();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }
}
