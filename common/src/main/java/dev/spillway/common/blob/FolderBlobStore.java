package dev.spillway.common.blob;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.file.PrivateFiles;
import dev.spillway.common.file.TempFolder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** Blobs as files in a folder, which several processes or machines may share. */
public final class FolderBlobStore implements BlobStore {
  private static final String DRAFTS = "drafts";

  private final Path root;
  private final TempFolder drafts;

  /** Drafts lie inside the store, because a file can be moved in one step only within a disk. */
  public FolderBlobStore(Path root) {
    this.root = root;
    this.drafts = new TempFolder(root.resolve(DRAFTS));
  }

  @Override
  public BlobRef put(InputStream content) throws IOException {
    PrivateFiles.createFolder(root);
    Path draft = Files.createTempFile(drafts.path(), "blob", "");
    try (FileChannel channel = FileChannel.open(draft, StandardOpenOption.WRITE)) {
      BlobRef blob = BlobRef.copy(content, Channels.newOutputStream(channel));
      Path file = fileOf(blob);
      if (Files.exists(file)) {
        Files.setLastModifiedTime(file, Files.getLastModifiedTime(draft));
      } else {
        channel.force(true);
        Path folder = Files.createDirectories(requireNonNull(file.getParent()));
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        try (FileChannel entries = FileChannel.open(folder)) {
          entries.force(true);
        }
      }
      return blob;
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  @Override
  public InputStream open(BlobRef blob) throws IOException {
    return Files.newInputStream(fileOf(blob));
  }

  /** The folder of unfinished blobs, for its owner to sweep and close. */
  public TempFolder drafts() {
    return drafts;
  }

  private Path fileOf(BlobRef blob) {
    return root.resolve(blob.sha256().substring(0, 2)).resolve(blob.sha256());
  }
}
