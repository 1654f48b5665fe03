package dev.spillway.ingest.source.remote;

import static dev.spillway.ingest.source.remote.WebRequests.header;

import dev.spillway.ingest.source.Url;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the versions and ranges of files over HTTP and HTTPS. */
final class WebServer implements Server {
  /** So often a range is asked for, in case it comes from a host that knows the version. */
  private static final int MOST_TRIES_FOR_A_VERSION = 32;

  /** A server that takes one request at a time answers no second while the first is open. */
  private static final Duration SECOND_ANSWER = Duration.ofSeconds(3);

  private static final Pattern RANGE =
      Pattern.compile("bytes (?<from>[0-9]{1,18})-(?<last>[0-9]{1,18})/(?<size>[0-9]{1,18})");

  private final WebRequests requests;
  private final Patience patience;

  /** Its threads end when they have been idle for a minute. */
  private final ExecutorService waiters =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "web-waiter");
            thread.setDaemon(true);
            return thread;
          });

  WebServer(WebRequests requests, Patience patience) {
    this.requests = requests;
    this.patience = patience;
  }

  @Override
  public Stat stat(Url file) throws IOException {
    return stat(file, patience.forFirstByte());
  }

  /** The first request is for all of the file, since a link may be good for only one. */
  @Override
  public Answer fetch(Url file) throws IOException {
    HttpURLConnection answer = requests.get(file, "bytes=0-", patience.forFirstByte());
    Stat stat = statOf(answer);
    Matcher range = rangeOf(answer);
    if (answer.getResponseCode() == HttpURLConnection.HTTP_OK
        || (range.matches()
            && number(range, "from") == 0
            && (stat.ranges() || number(range, "last") == stat.size() - 1))) {
      return new Answer(stat, new WebBody(answer, patience, waiters));
    }
    answer.disconnect();
    return new Answer(stat, null);
  }

  @Override
  public boolean servesAgain(Url file, Stat seen) {
    try {
      return stat(file, SECOND_ANSWER).equals(seen);
    } catch (IOException e) {
      return !(e instanceof Refused);
    }
  }

  @Override
  public InputStream open(Url file, Stat seen, long from, long to) throws IOException {
    HttpURLConnection answer =
        getVersion(file, seen, seen.ranges() ? "bytes=" + from + "-" + (to - 1) : "");
    Matcher range = rangeOf(answer);
    boolean whole = answer.getResponseCode() == HttpURLConnection.HTTP_OK;
    if (!whole && !(range.matches() && number(range, "from") <= from)) {
      answer.disconnect();
      throw new Refused("the server sent another part of the file than was asked for");
    }
    InputStream body = new WebBody(answer, patience, waiters);
    try {
      body.skipNBytes(whole ? from : from - number(range, "from"));
      return body;
    } catch (IOException e) {
      body.close();
      throw e;
    }
  }

  @Override
  public void checkUnchanged(Url file, Stat seen) throws IOException {
    getVersion(file, seen, "bytes=0-0").disconnect();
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

  /** It asks for one byte, since a URL that is signed for GET refuses HEAD. */
  private Stat stat(Url file, Duration timeout) throws IOException {
    HttpURLConnection answer = requests.get(file, "bytes=0-0", timeout);
    try {
      return statOf(answer);
    } finally {
      answer.disconnect();
    }
  }

  /**
   * Returns only an answer of the version that was seen. The hosts behind a balancer may each have
   * their own for one file, so another version is taken for a change only if that one stays away.
   */
  private HttpURLConnection getVersion(Url file, Stat seen, String range) throws IOException {
    for (int tries = 1; ; tries++) {
      HttpURLConnection answer = requests.get(file, range, patience.forFirstByte());
      Stat now = statOf(answer);
      boolean resized = now.size() != seen.size() && Math.min(now.size(), seen.size()) >= 0;
      if (seen.version().isEmpty() || (now.version().equals(seen.version()) && !resized)) {
        return answer;
      }
      answer.disconnect();
      if (resized || !seen.ranges() || tries == MOST_TRIES_FOR_A_VERSION) {
        throw Refused.changed();
      }
    }
  }

  private static Stat statOf(HttpURLConnection answer) throws IOException {
    String tag = header(answer, "ETag");
    String version = tag.isEmpty() ? header(answer, "Last-Modified") : tag;
    Matcher range = rangeOf(answer);
    return switch (answer.getResponseCode()) {
      case HttpURLConnection.HTTP_OK -> new Stat(answer.getContentLengthLong(), version, false);
      case WebRequests.NO_SUCH_RANGE -> new Stat(0, version, false);
      // Ranges of what may have changed in between are of no use.
      default ->
          range.matches()
              ? new Stat(number(range, "size"), version, !version.isEmpty())
              : new Stat(-1, version, false);
    };
  }

  private static Matcher rangeOf(HttpURLConnection answer) {
    return RANGE.matcher(header(answer, "Content-Range"));
  }

  private static long number(Matcher range, String name) {
    return Long.parseLong(range.group(name));
  }
}
