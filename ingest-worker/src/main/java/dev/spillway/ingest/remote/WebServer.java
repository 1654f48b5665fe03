package dev.spillway.ingest.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.source.Url;
import dev.spillway.xml.decode.BulkInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.security.cert.CertificateException;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLHandshakeException;

/**
 * Reads over HTTP and HTTPS. The JDK's newer client is not used, since it cannot time out in a
 * body.
 */
final class WebServer implements Server {
  private static final int PATIENCE_MS = 30_000;
  private static final int MOST_REDIRECTS = 10;
  private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);
  private static final Set<Integer> PASSING = Set.of(408, 425, 429, 500, 502, 503, 504);
  private static final int NO_SUCH_RANGE = 416;
  private static final Pattern RANGE = Pattern.compile("bytes ([0-9]{1,18})-[0-9]+/([0-9]{1,18})");

  private final WebCredentials credentials;
  private final Predicate<Url> allowed;
  private final boolean ownHostIsAllowed;

  WebServer(WebCredentials credentials, Predicate<Url> allowed, boolean ownHostIsAllowed) {
    this.credentials = credentials;
    this.allowed = allowed;
    this.ownHostIsAllowed = ownHostIsAllowed;
  }

  /** It asks for one byte, since a URL that is signed for GET refuses HEAD. */
  @Override
  public Stat stat(Url file) throws IOException {
    HttpURLConnection answer = get(file, "bytes=0-0");
    try {
      return statOf(answer);
    } finally {
      answer.disconnect();
    }
  }

  @Override
  public InputStream open(Url file, Stat seen, long from, long to) throws IOException {
    HttpURLConnection answer = get(file, seen.ranges() ? "bytes=" + from + "-" + (to - 1) : "");
    try {
      Stat now = statOf(answer);
      if (!seen.version().isEmpty()
          && (!now.version().equals(seen.version())
              || (now.size() != seen.size() && Math.min(now.size(), seen.size()) >= 0))) {
        throw Refused.changed();
      }
      Matcher range = RANGE.matcher(header(answer, "Content-Range"));
      long start =
          answer.getResponseCode() == HttpURLConnection.HTTP_PARTIAL && range.matches()
              ? Long.parseLong(range.group(1))
              : 0;
      if (start > from
          || (start == 0
              && answer.getResponseCode() == HttpURLConnection.HTTP_PARTIAL
              && !range.matches())) {
        throw new Refused("the server sent another part of the file than was asked for");
      }
      InputStream body = body(answer);
      body.skipNBytes(from - start);
      return body;
    } catch (IOException e) {
      answer.disconnect();
      throw e;
    }
  }

  @Override
  public boolean isFolder(Url url) {
    return false;
  }

  @Override
  public Map<String, Stat> list(Url folder, String start, int depth) throws IOException {
    throw new Refused("a web server cannot be asked for a list of its files");
  }

  @Override
  public void close() {}

  /** The JDK takes a connection that breaks before the stated length for the body's end. */
  private static InputStream body(HttpURLConnection answer) throws IOException {
    InputStream body = answer.getInputStream();
    return new BulkInputStream() {
      private long left = answer.getContentLengthLong();

      @Override
      public int read(byte[] target, int offset, int length) throws IOException {
        int count = body.read(target, offset, length);
        if (count < 0 && left > 0) {
          throw new EOFException("the transfer ended early");
        }
        left -= Math.max(0, count);
        return count;
      }

      @Override
      public void close() throws IOException {
        if (left == 0) {
          body.close();
        } else {
          answer.disconnect();
        }
      }
    };
  }

  private static Stat statOf(HttpURLConnection answer) throws IOException {
    String tag = header(answer, "ETag");
    String version = tag.isEmpty() ? header(answer, "Last-Modified") : tag;
    Matcher range = RANGE.matcher(header(answer, "Content-Range"));
    return switch (answer.getResponseCode()) {
      case HttpURLConnection.HTTP_OK -> new Stat(answer.getContentLengthLong(), version, false);
      case NO_SUCH_RANGE -> new Stat(0, version, false);
      // Ranges of what may have changed in between are of no use.
      default ->
          range.matches()
              ? new Stat(Long.parseLong(range.group(2)), version, !version.isEmpty())
              : new Stat(-1, version, false);
    };
  }

  private HttpURLConnection get(Url asked, String range) throws IOException {
    Url url = asked;
    for (int redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      HttpURLConnection answer = request(url, range);
      int status = answer.getResponseCode();
      if (status == HttpURLConnection.HTTP_OK
          || status == HttpURLConnection.HTTP_PARTIAL
          || status == NO_SUCH_RANGE) {
        return answer;
      }
      String target = header(answer, "Location");
      answer.disconnect();
      if (!REDIRECTS.contains(status) || target.isEmpty()) {
        throw failure(status);
      }
      url = redirected(asked, url, target);
    }
    throw new Refused("the server redirects more than " + MOST_REDIRECTS + " times");
  }

  private HttpURLConnection request(Url url, String range) throws IOException {
    HttpURLConnection request =
        (HttpURLConnection) uri(url, credentials.query(url)).toURL().openConnection();
    request.setInstanceFollowRedirects(false);
    request.setConnectTimeout(PATIENCE_MS);
    request.setReadTimeout(PATIENCE_MS);
    request.setRequestProperty("User-Agent", "Spillway");
    request.setRequestProperty("Accept", "application/xml, text/xml, */*;q=0.5");
    request.setRequestProperty("Accept-Encoding", "identity");
    credentials
        .authorization(url)
        .ifPresent(value -> request.setRequestProperty("Authorization", value));
    if (!range.isEmpty()) {
      request.setRequestProperty("Range", range);
    }
    try {
      request.getResponseCode();
    } catch (SSLHandshakeException e) {
      throw e.getCause() instanceof CertificateException
          ? new Refused(
              "the server's certificate is not trusted: "
                  + Failure.reason(e)
                  + "\nName a trust store with JAVA_OPTS=-Djavax.net.ssl.trustStore=FILE.")
          : e;
    }
    return request;
  }

  private Url redirected(Url asked, Url from, String target) throws Refused {
    Url to;
    try {
      to =
          Url.parse(
              uri(from, "")
                  .resolve(escaped(target.startsWith("?") ? from.path() + target : target))
                  .toString());
    } catch (IllegalArgumentException | Failure e) {
      throw new Refused("the server redirects to no possible URL");
    }
    boolean ownHost =
        to.host().equals(asked.host())
            && (to.scheme().equals(asked.scheme()) || to.scheme().equals("https"));
    if (!to.isWeb() || !((ownHost && ownHostIsAllowed) || allowed.test(to))) {
      throw new Refused(
          "the server redirects to "
              + to
              + ", which may not be read\nAdd the start of that URL to the setting sources.allow.");
    }
    return new Url(to.scheme(), ownHost ? asked.user() : "", to.host(), to.path(), to.query());
  }

  private static URI uri(Url url, String query) throws Refused {
    try {
      return new URI(url.scheme() + "://" + url.host() + escaped(url.path() + query));
    } catch (URISyntaxException e) {
      // Its message would repeat the query.
      throw new Refused("this is no possible URL");
    }
  }

  /** Escapes what a browser would, such as spaces, and leaves the escapes that are there. */
  private static String escaped(String text) {
    StringBuilder escaped = new StringBuilder();
    for (byte b : text.getBytes(UTF_8)) {
      escaped.append(
          b > ' ' && "\"<>\\^`{|}".indexOf(b) < 0
              ? String.valueOf((char) b)
              : "%" + HexFormat.of().withUpperCase().toHexDigits(b));
    }
    return escaped.toString();
  }

  private static IOException failure(int status) {
    String answer = "the server answers with status " + status;
    return switch (status) {
      case 404, 410 -> new Refused("there is no such file (status " + status + ")");
      case 401, 403 ->
          new Refused(
              answer
                  + ", and does not let it be read\nThe setting http.credentials takes a password or token.");
      default ->
          PASSING.contains(status) || status < 0 ? new IOException(answer) : new Refused(answer);
    };
  }

  private static String header(HttpURLConnection answer, String name) {
    return requireNonNullElse(answer.getHeaderField(name), "");
  }
}
