package dev.spillway.ingest.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** The texts that name sources: paths, URLs, and members of archives. */
public final class Locations {
  /** Stands for standard input. */
  public static final String STANDARD_INPUT = "-";

  /** Comes between an archive and its member. */
  public static final String MEMBER = "!/";

  /** A host's name or address, with any port. */
  static final String HOST = "([a-z0-9._-]+|\\[[0-9a-f:.]+])(:[0-9]{1,5})?";

  private static final Pattern URL = Pattern.compile("(?is)[a-z][a-z0-9+.-]*://.*");

  /** No file system has a longer path. */
  private static final int LONGEST = 4096;

  private Locations() {}

  public static boolean isUrl(String location) {
    return isFileUrl(location) || URL.matcher(location).matches();
  }

  /** Whether it is a URL other than a file's. */
  public static boolean isRemote(String location) {
    return isUrl(location) && !isFileUrl(location);
  }

  /** A location without what a URL may hold of credentials: a web user, a password, and a query. */
  public static String shown(String given) {
    String location = WebPaths.withRoot(given);
    String shown = location;
    if (isRemote(location) && !location.matches("(?is)[^:]*://([^/]*@)?" + HOST + ":?([/?#].*)?")) {
      // What stands in the host's place may be the start of a password that has a slash in it.
      shown = location.replaceFirst("(?s)(?<=://).*@", "").replaceFirst("(?s)\\?.*", "");
    } else if (location.regionMatches(true, 0, "sftp://", 0, 7)) {
      shown = location.replaceFirst("(?s)(?<=://)([^/:@]*):[^/]*@", "$1@");
    } else if (isRemote(location)) {
      shown = location.replaceFirst("(?s)(?<=://)[^/]*@", "");
      shown =
          location.regionMatches(true, 0, "s3://", 0, 5)
              ? shown
              : shown.replaceFirst("(?s)\\?.*?(?=!/|$)", "");
    }
    return shown.length() > LONGEST ? Phrases.quote(shown) : Phrases.oneLine(shown);
  }

  /** Whether it can be stored as it is, since nothing in it could be a secret. */
  public static boolean isPlain(String location) {
    return !isRemote(location) || shown(location).equals(location);
  }

  /** Fails if a location that is about to be stored has a password in it. */
  public static String withoutSecret(String location) {
    if (isRemote(location)
        && !location.startsWith(BlobRef.SCHEME)
        && Url.parse(location).holdsSecret()) {
      throw Failure.usage(
          shown(location)
              + ": this URL seems to hold a password or key, which would be stored\nLeave that out, and give it to the workers in the setting http.credentials or sftp.password.");
    }
    return location;
  }

  /** The path of a location that is not remote. */
  public static Path pathOf(String location) {
    try {
      return Path.of(
          isFileUrl(location)
              ? URLDecoder.decode(
                  location.replaceFirst("(?i)^file:(//(localhost)?)?", "").replace("+", "%2B"),
                  UTF_8)
              : location);
    } catch (IllegalArgumentException e) {
      throw Failure.input(shown(location) + ": this is no possible path");
    }
  }

  private static boolean isFileUrl(String location) {
    return location.regionMatches(true, 0, "file:/", 0, 6);
  }
}
