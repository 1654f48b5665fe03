package dev.spillway.xml.spill;

import dev.spillway.common.file.PrivateFiles;
import dev.spillway.common.file.TempFolder;
import dev.spillway.xml.option.TempFiles;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;

/** The temp files of one parser. Creating one deletes those that crashed processes left. */
public final class SpillFolder implements TempFiles, Closeable {
  private final Path parent;
  private final TempFolder folder;

  public SpillFolder(Path parent) throws IOException {
    this.parent = parent;
    this.folder = new TempFolder(parent);
    if (Files.isDirectory(parent) && !isSquatted()) {
      folder.sweep();
    }
  }

  /** This user's folder among the system's temp files. */
  public static Path usualParent() {
    return Path.of(
        System.getProperty("java.io.tmpdir"),
        "spillway-xml-" + System.getProperty("user.name").replaceAll("\\W", "_"));
  }

  @Override
  public Path create() throws IOException {
    PrivateFiles.createFolder(parent);
    if (isSquatted()) {
      throw new IOException(
          parent + " belongs to another user, so temp files cannot be trusted to it");
    }
    return Files.createTempFile(folder.path(), "text", "");
  }

  @Override
  public void close() throws IOException {
    folder.close();
  }

  /** Anyone can make a folder of the usual name first. */
  private boolean isSquatted() throws IOException {
    String owner = Files.getOwner(parent, LinkOption.NOFOLLOW_LINKS).getName();
    String user = System.getProperty("user.name");
    // A user with no name, as in some containers, is "?" to Java and a number to the file system.
    return parent.equals(usualParent())
        && !owner.equals(user)
        && !(user.equals("?") && owner.matches("[0-9]+"));
  }
}
