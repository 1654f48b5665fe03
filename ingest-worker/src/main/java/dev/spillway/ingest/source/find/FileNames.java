package dev.spillway.ingest.source.find;

import dev.spillway.ingest.source.Content;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;

/** What the name of a file says about it. */
public final class FileNames {
  /** So much of a file tells whether it is a source. */
  static final int START = 4096;

  private static final Pattern UNFINISHED =
      Pattern.compile(
          "(?is)(.*/)?([.~#][^/]*|__MACOSX)(/.*)?|.*(~|\\.(tmp|temp|part|partial|filepart|crdownload|download|swp|lock|uploading|!ut))");
  private static final Pattern ARCHIVE =
      Pattern.compile("(?is).*\\.(zip|7z|tar|tgz|tbz2?|txz|tzst|tar\\.\\w+)");
  private static final Pattern XML = Pattern.compile("(?is).*\\.(xml|gz|bz2|xz|zst)");
  private static final Pattern COMPANION =
      Pattern.compile(
          "(?is).*\\.(dtd|ent|mod|xsd|xslt?|rng|sch|html?|md5|sha[0-9]*|(md5|sha[0-9]*)sum|crc|sfv|asc|sig|txt|md|csv|json|ya?ml|pdf|jpe?g|png|gif|tiff?|svg|docx|xlsx)(\\.(gz|bz2|xz|zst))?");
  private static final Pattern MARKER =
      Pattern.compile("(?is)(.*/)?(_SUCCESS|README|(md5|sha[0-9]*|b2|check)sums?)");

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
    return COMPANION.matcher(path).matches() || MARKER.matcher(path).matches();
  }

  /**
   * Whether a file in a folder, on a server or in an archive is a source. One whose name does not
   * tell is, unless it starts neither like XML nor like a compressed file.
   *
   * @param startsLikeXml also true of a file that cannot be read, whose job then says why
   */
  static boolean isSource(String path, BooleanSupplier startsLikeXml) {
    return !isCompanion(path)
        && (XML.matcher(path).matches() || isArchive(path) || startsLikeXml.getAsBoolean());
  }

  /** The same, for a file of this machine. */
  static boolean isSource(String path, Path file) {
    return isSource(
        path,
        () -> {
          try (InputStream in = Files.newInputStream(file)) {
            return Content.startsLikeXml(in.readNBytes(START));
          } catch (IOException unreadable) {
            return true;
          }
        });
  }
}
