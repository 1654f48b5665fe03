package dev.spillway.ingest.source;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.resolve.FolderResolver;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;

/** A source in the file system. */
public final class FileSource implements Source {
  private final String name;
  private final Path path;
  private final BasicFileAttributes first;

  private FileSource(String name, Path path, BasicFileAttributes first) {
    this.name = name;
    this.path = path;
    this.first = first;
  }

  /** Looks at a file, and fails unless it can be read. */
  public static FileSource of(String name, Path path) {
    try {
      BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
      if (!attributes.isRegularFile()) {
        throw Failure.input(
            name
                + ": this is "
                + (attributes.isDirectory() ? "a folder" : "a pipe or device")
                + ", not a file");
      }
      Files.newInputStream(path).close();
      return new FileSource(name, path.toAbsolutePath().normalize(), attributes);
    } catch (NoSuchFileException e) {
      throw Failure.input(name + ": there is no such file");
    } catch (IOException e) {
      throw Failure.input(name + ": " + Failure.reason(e));
    }
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String location() {
    return path.toString();
  }

  @Override
  public long size() {
    return first.size();
  }

  @Override
  public InputStream open(long from, long to) throws IOException {
    FileInputStream in = new FileInputStream(path.toFile());
    in.getChannel().position(from);
    return new LimitedStream(in, to - from);
  }

  @Override
  public void checkUnchanged() throws IOException {
    BasicFileAttributes now = Files.readAttributes(path, BasicFileAttributes.class);
    if (now.size() != first.size()
        || !now.lastModifiedTime().equals(first.lastModifiedTime())
        || !Objects.equals(now.fileKey(), first.fileKey())) {
      throw new IOException(
          "the file changed while it was read\nLoad it again once it is complete.");
    }
  }

  @Override
  public EntityResolver neighbours() {
    return new FolderResolver(requireNonNull(path.getParent()));
  }
}
