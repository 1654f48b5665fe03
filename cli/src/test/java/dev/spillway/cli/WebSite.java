package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A web server on loopback, which can break its transfers. */
final class WebSite implements AutoCloseable {
  final Map<String, byte[]> files = new ConcurrentHashMap<>();
  final Map<String, String> redirects = new ConcurrentHashMap<>();

  /** Each request as its path, its range and its authorization; and each body that was posted. */
  final List<String> requests = new CopyOnWriteArrayList<>();

  final List<String> posted = new CopyOnWriteArrayList<>();
  final AtomicInteger breaks = new AtomicInteger();

  /** So many of the next requests are answered with 503. */
  final AtomicInteger outages = new AtomicInteger();

  volatile boolean ranges = true;
  volatile boolean tags = true;
  volatile int breakAfter = Integer.MAX_VALUE;

  /** So many of the first requests are not broken. */
  volatile int unbroken;

  volatile Runnable onBreak = () -> {};
  volatile String password = "";

  /** By the number of a request, the host that answers it, which has ETags of its own. */
  volatile IntFunction<String> host = request -> "";

  private final HttpServer server =
      HttpServer.create(
          new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);
  private final ExecutorService threads = Executors.newCachedThreadPool();

  WebSite() throws IOException {
    server.createContext("/", this::answer);
    server.setExecutor(threads);
    server.start();
  }

  String url(String path) {
    return "http://127.0.0.1:" + server.getAddress().getPort() + path;
  }

  String put(String path, String content) {
    files.put(path, content.getBytes(UTF_8));
    return url(path);
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void answer(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    String range = String.valueOf(exchange.getRequestHeaders().getFirst("Range"));
    String proof =
        exchange.getRequestHeaders().getFirst("Authorization")
            + " "
            + exchange.getRequestURI().getQuery();
    requests.add(path + " " + range + " " + proof);
    byte[] file = files.get(path);
    if (outages.getAndUpdate(left -> Math.max(0, left - 1)) > 0) {
      exchange.sendResponseHeaders(503, -1);
    } else if (exchange.getRequestMethod().equals("POST")) {
      posted.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
      exchange.sendResponseHeaders(204, -1);
    } else if (redirects.containsKey(path)) {
      exchange.getResponseHeaders().set("Location", redirects.get(path));
      exchange.sendResponseHeaders(302, -1);
    } else if (file == null || !proof.contains(password)) {
      exchange.sendResponseHeaders(file == null ? 404 : 401, -1);
    } else {
      send(exchange, file, range);
    }
    exchange.close();
  }

  private void send(HttpExchange exchange, byte[] file, String range) throws IOException {
    Matcher asked = Pattern.compile("bytes=(\\d+)-(\\d*)").matcher(range);
    boolean part = ranges && asked.matches();
    int from = part ? Integer.parseInt(asked.group(1)) : 0;
    int to =
        part && !asked.group(2).isEmpty()
            ? Math.min(file.length, Integer.parseInt(asked.group(2)) + 1)
            : file.length;
    if (tags) {
      exchange
          .getResponseHeaders()
          .set("ETag", "\"" + host.apply(requests.size()) + Arrays.hashCode(file) + "\"");
    }
    if (part) {
      exchange
          .getResponseHeaders()
          .set("Content-Range", "bytes " + from + "-" + (to - 1) + "/" + file.length);
    }
    int most = requests.size() > unbroken ? breakAfter : Integer.MAX_VALUE;
    exchange.sendResponseHeaders(part ? 206 : 200, to - from);
    exchange.getResponseBody().write(file, from, Math.min(most, to - from));
    if (to - from > most) {
      exchange.getResponseBody().flush();
      breaks.incrementAndGet();
      onBreak.run();
      throw new IOException("the server drops the connection");
    }
  }
}
