package dev.spillway.ingest.collect;

import dev.spillway.ingest.source.Content;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the name of a file says about it. */
public final class FileNames {
  private static final Pattern UNFINISHED =
      Pattern.compile(
          "(?is)(.*/)?([.~#][^/]*|__MACOSX)(/.*)?|.*(~|\\.(tmp|temp|part|partial|filepart|crdownload|download|swp|lock|uploading|!ut))");
  private static final Pattern ARCHIVE =
      Pattern.compile("(?is).*\\.(zip|tar|tgz|tbz2?|txz|tzst|tar\\.\\w+)");
  private static final Pattern XML = Pattern.compile("(?is).*\\.(xml|gz|bz2|xz|zst)");
  private static final Pattern COMPANION =
      Pattern.compile(
          "(?is).*\\.(dtd|ent|mod|xsd|xslt?|rng|sch|html?|md5|sha[0-9]*|asc|sig|txt|md|csv|json|ya?ml|pdf|jpe?g|png|gif|tiff?|svg|docx|xlsx)(\\.(gz|bz2|xz|zst))?");

  private FileNames() {}

  /**
   * Whether a path, from some folder down, is hidden or is one that programs give to what they are
   * still writing.
   */
  public static boolean isHiddenOrTemporary(String path) {
    return UNFINISHED.matcher(path).matches();
  }

  static boolean isArchive(String path) {
    return ARCHIVE.matcher(path).matches();
  }

  /** Whether it is one of the files that come with XML, such as a DTD or a checksum. */
  public static boolean isCompanion(String path) {
    return COMPANION.matcher(path).matches();
  }

  /**
   * Whether a file in a folder or an archive is a source. One whose name does not tell is, unless
   * it is at hand and starts neither like XML nor like a compressed file.
   */
  public static boolean isSource(String path, @Nullable Path atHand) {
    if (isCompanion(path)) {
      return false;
    } else if (atHand == null || XML.matcher(path).matches() || isArchive(path)) {
      return true;
    }
    try (InputStream in = Files.newInputStream(atHand)) {
      return Content.startsLikeXml(in.readNBytes(4096));
    } catch (IOException unreadable) {
      return true; // Its job says why.
    }
  }
}
