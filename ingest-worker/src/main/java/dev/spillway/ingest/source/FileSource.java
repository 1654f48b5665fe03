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
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.zip.CRC32C;

/** A source in the file system. */
public final class FileSource implements Source {
  /** So much of each end goes into the fingerprint. */
  private static final int SAMPLE = 4096;

  private final String name;
  private final Path path;
  private final BasicFileAttributes first;
  private final Predicate<Path> allowed;

  private final Attachments attachments;

  private FileSource(
      String name,
      Path path,
      BasicFileAttributes first,
      Predicate<Path> allowed,
      Attachments attachments) {
    this.attachments = attachments;
    this.name = name;
    this.path = path;
    this.first = first;
    this.allowed = allowed;
  }

  /** Looks at a file, and fails unless it can be read. */
  public static FileSource of(String name, Path path) {
    return of(name, path, real -> false);
  }

  /**
   * The same, for a file whose records may also name files at some real paths outside its folder.
   */
  public static FileSource of(String name, Path path, Predicate<Path> attachable) {
    return allowed(name, path, real -> true, Attachments.beside(path.toAbsolutePath(), attachable));
  }

  /** The same, for a file that must lie at an allowed real path, as must its DTD. */
  static FileSource allowed(
      String name, Path path, Predicate<Path> allowed, Attachments attachments) {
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
      return new FileSource(name, absolute(path), attributes, allowed, attachments);
    } catch (IOException e) {
      throw unreadable(name, e);
    }
  }

  /** A path from the root without "." or "..", which after a link is not the folder before it. */
  public static Path absolute(Path path) throws IOException {
    Path plain = path.toAbsolutePath().normalize();
    return Files.exists(path) && !(Files.exists(plain) && Files.isSameFile(path, plain))
        ? path.toRealPath()
        : plain;
  }

  static Failure unreadable(String name, IOException e) {
    return Failure.input(
        name
            + ": "
            + (e instanceof NoSuchFileException ? "there is no such file" : Failure.reason(e)));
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

  /** It leaves out the file's key, which differs between machines that share a disk. */
  @Override
  public String fingerprint() throws IOException {
    CRC32C ends = new CRC32C();
    for (long from : List.of(0L, Math.max(0, size() - SAMPLE))) {
      try (InputStream end = open(from, from + SAMPLE)) {
        ends.update(end.readAllBytes());
      }
    }
    return size() + " " + first.lastModifiedTime().toMillis() + " " + ends.getValue();
  }

  @Override
  public InputStream open(long from, long to) throws IOException {
    FileInputStream in = new FileInputStream(path.toFile());
    try {
      // A link may have been put in its place since it was judged.
      checkUnchanged();
      if (!allowed.test(path.toRealPath())) {
        throw new IOException(CHANGED);
      }
      in.getChannel().position(from);
      return new LimitedStream(in, to - from);
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  @Override
  public void checkUnchanged() throws IOException {
    BasicFileAttributes now = Files.readAttributes(path, BasicFileAttributes.class);
    if (now.size() != first.size()
        || !now.lastModifiedTime().equals(first.lastModifiedTime())
        || !Objects.equals(now.fileKey(), first.fileKey())) {
      throw new IOException(CHANGED);
    }
  }

  @Override
  public EntityResolver neighbours() {
    return only(allowed, new FolderResolver(requireNonNull(path.getParent())));
  }

  @Override
  public Attachments attachments() {
    return attachments;
  }

  static EntityResolver only(Predicate<Path> allowed, EntityResolver folder) {
    return (publicId, systemId, base) -> {
      Optional<EntityResolver.Resolved> found = folder.resolve(publicId, systemId, base);
      if (found.isPresent() && !allowed.test(Path.of(found.get().location()))) {
        found.get().content().close();
        return Optional.empty();
      }
      return found;
    };
  }
}
