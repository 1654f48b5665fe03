package dev.spillway.ingest.source.remote;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.source.Url;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URISyntaxException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import javax.net.ssl.SSLHandshakeException;

/**
 * Sends a GET, follows its redirects as far as they are allowed, and says what a status means. The
 * JDK's newer client is not used, since it cannot time out in a body.
 */
final class WebRequests {
  static final int NO_SUCH_RANGE = 416;

  private static final int TOO_MANY_REQUESTS = 429;
  private static final int MOST_REDIRECTS = 10;
  private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);
  private static final Set<Integer> PASSING = Set.of(408, 425, 500, 502, 503, 504);
  private static final Set<Integer> ABSENT = Set.of(404, 410);
  private static final Pattern NOT_ASCII = Pattern.compile("[^\\p{ASCII}]");

  private final WebCredentials credentials;
  private final Predicate<Url> allowed;
  private final boolean ownHostIsAllowed;

  WebRequests(WebCredentials credentials, Predicate<Url> allowed, boolean ownHostIsAllowed) {
    this.credentials = credentials;
    this.allowed = allowed;
    this.ownHostIsAllowed = ownHostIsAllowed;
  }

  static String header(HttpURLConnection answer, String name) {
    return requireNonNullElse(answer.getHeaderField(name), "");
  }

  /**
   * Returns an answer with status 200, 206 or 416.
   *
   * @param range empty for the whole file
   * @param timeout for each read
   */
  HttpURLConnection get(Url asked, String range, Duration timeout) throws IOException {
    Url url = asked;
    for (int redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      HttpURLConnection answer = request(url, range, timeout);
      int status = answer.getResponseCode();
      if (status == HttpURLConnection.HTTP_OK
          || status == HttpURLConnection.HTTP_PARTIAL
          || status == NO_SUCH_RANGE) {
        return answer;
      }
      try {
        String target = header(answer, "Location");
        if (!REDIRECTS.contains(status) || target.isEmpty()) {
          throw failure(status, answer);
        }
        url = redirected(asked, url, target);
      } finally {
        answer.disconnect();
      }
    }
    throw new Refused("the server redirects more than " + MOST_REDIRECTS + " times");
  }

  private HttpURLConnection request(Url url, String range, Duration timeout) throws IOException {
    HttpURLConnection request = (HttpURLConnection) uri(url).toURL().openConnection();
    request.setInstanceFollowRedirects(false);
    request.setConnectTimeout((int) Math.min(Patience.SILENCE.toMillis(), timeout.toMillis()));
    request.setReadTimeout((int) timeout.toMillis());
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
      request.connect();
    } catch (SSLHandshakeException e) {
      throw e.getCause() instanceof CertificateException
          ? new Refused(
              "the server's certificate is not trusted: "
                  + Failure.reason(e)
                  + "\nName a trust store with JAVA_OPTS=-Djavax.net.ssl.trustStore=FILE.")
          : e;
    }
    try {
      request.getResponseCode();
    } catch (SocketTimeoutException e) {
      throw WebBody.silentFor(timeout);
    }
    return request;
  }

  private Url redirected(Url asked, Url from, String target) throws Refused {
    Url to;
    try {
      to = from.resolve(decoded(target));
    } catch (Failure e) {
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

  /** The JDK gives a header a character for each byte. Either way, the same bytes are sent back. */
  private static String decoded(String header) {
    byte[] bytes = header.getBytes(ISO_8859_1);
    String text = new String(bytes, UTF_8);
    return Arrays.equals(text.getBytes(UTF_8), bytes)
        ? text
        : NOT_ASCII
            .matcher(header)
            .replaceAll(one -> "%%%02X".formatted((int) one.group().charAt(0)));
  }

  private URI uri(Url url) throws Refused {
    try {
      return new URI(url.requested(credentials.query(url)));
    } catch (URISyntaxException e) {
      // Its message would repeat the query.
      throw new Refused("this is no possible URL");
    }
  }

  private static IOException failure(int status, HttpURLConnection answer) {
    String said = "the server answers with status " + status;
    if (ABSENT.contains(status)) {
      return new Refused("there is no such file (status " + status + ")");
    } else if (status == TOO_MANY_REQUESTS || !header(answer, "Retry-After").isEmpty()) {
      return new Busy(said, pauseAskedBy(answer));
    } else if (status == HttpURLConnection.HTTP_UNAUTHORIZED
        || status == HttpURLConnection.HTTP_FORBIDDEN) {
      return new Refused(
          said
              + ", and does not let it be read\nThe setting http.credentials takes a password or token.");
    }
    return PASSING.contains(status) || status < 0 ? new IOException(said) : new Refused(said);
  }

  /** A date is held against the server's own clock, which may differ from ours. */
  private static Duration pauseAskedBy(HttpURLConnection answer) {
    String given = header(answer, "Retry-After").strip();
    if (given.matches("[0-9]+(\\.[0-9]*)?")) {
      return Duration.ofSeconds((int) Math.ceil(Double.parseDouble(given)));
    }
    long now = answer.getHeaderFieldDate("Date", System.currentTimeMillis());
    return Duration.ofMillis(Math.max(0, answer.getHeaderFieldDate("Retry-After", now) - now));
  }
}
