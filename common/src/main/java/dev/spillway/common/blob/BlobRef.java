package dev.spillway.common.blob;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Names a blob by its content. */
public record BlobRef(String sha256, long size) {
  /** Starts the location of a source that is in the blob store. */
  public static final String SCHEME = "blob://";

  private static final Pattern HASH = Pattern.compile("[0-9a-f]{64}");

  public BlobRef {
    if (!HASH.matcher(sha256).matches()) {
      throw Failure.input(Phrases.quote(sha256) + " is not a SHA-256");
    }
  }

  /** The start of such a location, which the name of a file may follow. */
  public static final String URL_PATTERN = SCHEME + "(\\w+)/([0-9]{1,18})";

  /** Reads what {@link #toUrl} gave. */
  public static BlobRef ofUrl(String url) {
    Matcher parts = Pattern.compile(URL_PATTERN + "(/[^/]+)?").matcher(url);
    if (!parts.matches()) {
      throw Failure.input(Phrases.quote(url) + " names no blob");
    }
    return new BlobRef(parts.group(1), Long.parseLong(parts.group(2)));
  }

  public String toUrl() {
    return SCHEME + sha256 + "/" + size;
  }

  /** The same, ending in the name that people know it by. */
  public String toUrl(String fileName) {
    String name = fileName.replaceFirst("(?s).*[/\\\\]", "").replaceAll("[\\p{Cc}?#]", "_").strip();
    return name.isEmpty() ? toUrl() : toUrl() + "/" + name;
  }

  /** The name in such a location, or the empty string. */
  public static String nameIn(String url) {
    return url.replaceFirst(URL_PATTERN + "/?", "");
  }

  public String toJson() {
    return "{\"sha256\":\"" + sha256 + "\",\"size\":" + size + "}";
  }

  /** Returns a new SHA-256 digest. */
  public static MessageDigest digest() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every JDK has SHA-256", e);
    }
  }

  /** Copies content, and names it. */
  public static BlobRef copy(InputStream content, OutputStream to) throws IOException {
    MessageDigest digest = digest();
    byte[] buffer = new byte[1 << 16];
    long size = 0;
    for (int read; (read = content.read(buffer)) >= 0; size += read) {
      digest.update(buffer, 0, read);
      to.write(buffer, 0, read);
    }
    return new BlobRef(HexFormat.of().formatHex(digest.digest()), size);
  }
}
