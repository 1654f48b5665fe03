package dev.spillway.ingest.source.remote;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.blob.BlobSweeper;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.source.LimitedStream;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.Url;
import dev.spillway.xml.option.TempFiles;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.S3Object;

/** Blobs as objects under a prefix in S3, so that workers need share no disk. */
public final class S3BlobStore implements BlobStore, BlobSweeper, Closeable {
  /**
   * Ends the name of the empty object that a sweep puts beside a blob while it removes it. S3
   * cannot delete on the condition of a time, so a writer looks afterwards whether its blob is
   * there and unmarked.
   */
  private static final String MARK = ".going";

  /** An older mark was left by a sweep that died. */
  private static final Duration LIFE_OF_A_MARK = Duration.ofMinutes(2);

  /** A larger blob goes up in parts of this size, of which S3 takes 10,000. */
  private static final long PART = 64 << 20;

  private final Settings settings;
  private final Url prefix;
  private final TempFiles tempFiles;
  private final Patience patience;
  private final Servers reading;
  private @Nullable S3 s3;

  /** Asks nothing of the server until there is a blob. */
  public S3BlobStore(Settings settings, Url prefix, TempFiles tempFiles) {
    this.settings = settings;
    this.prefix = prefix.path().endsWith("/") ? prefix : prefix.withPath(prefix.path() + "/");
    this.tempFiles = tempFiles;
    this.patience = Patience.of(settings, wait -> {});
    this.reading = new Servers(settings, url -> false, false, () -> patience);
  }

  /** An object's name is its hash, which is known only once it has been written to a temp file. */
  @Override
  public BlobRef put(InputStream content) throws IOException {
    Path draft = tempFiles.create();
    try {
      BlobRef blob;
      try (OutputStream out = Files.newOutputStream(draft)) {
        blob = BlobRef.copy(content, out);
      }
      Url url = urlOf(blob);
      try {
        do {
          new Retries(url, patience)
              .get(
                  () ->
                      blob.size() <= PART
                          ? putWhole(url, draft)
                          : putInParts(url, draft, blob.size()));
        } while (!new Retries(url, patience).get(() -> isSafe(url)));
      } catch (IOException e) {
        throw new IOException("cannot store a blob at " + prefix + ": " + Failure.reason(e), e);
      }
      return blob;
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  @Override
  public InputStream open(BlobRef blob, long from) throws IOException {
    try {
      Source stored = reading.open(urlOf(blob), tempFiles);
      return from < stored.size()
          ? stored.open(from, stored.size())
          : InputStream.nullInputStream();
    } catch (IOException e) {
      throw new IOException(urlOf(blob) + ": " + Failure.reason(e), e);
    }
  }

  @Override
  public Swept sweep(Predicate<String> wanted, Instant before, boolean pretend) throws IOException {
    Swept swept = Swept.NOTHING;
    String start = S3.keyOf(prefix);
    for (List<S3Object> page = list(start, "");
        !page.isEmpty();
        page = list(start, page.get(page.size() - 1).key())) {
      for (S3Object object : page) {
        String path = object.key().substring(start.length());
        if (path.matches("([0-9a-f]{2})/\\1[0-9a-f]{62}") && !wanted.test(path.substring(3))) {
          swept =
              swept.and(
                  isOlder(object, before) && (pretend || remove(object.key(), before)),
                  object.size());
        }
      }
    }
    return swept;
  }

  private boolean remove(String key, Instant before) throws IOException {
    s3().call(
            client ->
                client.putObject(
                    request -> request.bucket(prefix.host()).key(key + MARK), RequestBody.empty()));
    boolean old =
        list(key, "").stream()
            .anyMatch(object -> object.key().equals(key) && isOlder(object, before));
    for (String gone : old ? List.of(key, key + MARK) : List.of(key + MARK)) {
      s3().call(client -> client.deleteObject(request -> request.bucket(prefix.host()).key(gone)));
    }
    return old;
  }

  /** S3 cuts its times to the second. */
  private static boolean isOlder(S3Object object, Instant before) {
    return !object.lastModified().plusSeconds(1).isAfter(before);
  }

  private boolean isSafe(Url blob) throws IOException {
    String key = S3.keyOf(blob);
    List<S3Object> found = list(key, "");
    return found.stream().anyMatch(object -> object.key().equals(key))
        && found.stream()
            .allMatch(
                object ->
                    object.key().equals(key)
                        || isOlder(object, Instant.now().minus(LIFE_OF_A_MARK)));
  }

  private List<S3Object> list(String start, String after) throws IOException {
    return s3().call(
            client ->
                client.listObjectsV2(
                    request ->
                        request
                            .bucket(prefix.host())
                            .prefix(start)
                            .startAfter(after.isEmpty() ? null : after)))
        .contents();
  }

  @Override
  public synchronized void close() throws IOException {
    if (s3 != null) {
      s3.close();
    }
    reading.close();
  }

  private Object putWhole(Url url, Path file) throws IOException {
    return s3().call(
            client ->
                client.putObject(request -> request.bucket(url.host()).key(S3.keyOf(url)), file));
  }

  private Object putInParts(Url url, Path file, long size) throws IOException {
    String bucket = url.host();
    String key = S3.keyOf(url);
    String upload =
        s3().call(
                client -> client.createMultipartUpload(request -> request.bucket(bucket).key(key)))
            .uploadId();
    try {
      List<CompletedPart> parts = new ArrayList<>();
      for (long from = 0; from < size; from += PART) {
        int number = parts.size() + 1;
        RequestBody body = partOf(file, from, Math.min(PART, size - from));
        String tag =
            s3().call(
                    client ->
                        client.uploadPart(
                            request ->
                                request.bucket(bucket).key(key).uploadId(upload).partNumber(number),
                            body))
                .eTag();
        parts.add(CompletedPart.builder().partNumber(number).eTag(tag).build());
      }
      return s3().call(
              client ->
                  client.completeMultipartUpload(
                      request ->
                          request
                              .bucket(bucket)
                              .key(key)
                              .uploadId(upload)
                              .multipartUpload(all -> all.parts(parts))));
    } catch (IOException e) {
      s3().call(
              client ->
                  client.abortMultipartUpload(
                      request -> request.bucket(bucket).key(key).uploadId(upload)));
      throw e;
    }
  }

  private static RequestBody partOf(Path file, long from, long length) {
    return RequestBody.fromContentProvider(
        () -> {
          try {
            return LimitedStream.of(file, from, length);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        },
        length,
        "application/octet-stream");
  }

  private Url urlOf(BlobRef blob) {
    return prefix.withPath(prefix.path() + blob.sha256().substring(0, 2) + "/" + blob.sha256());
  }

  private synchronized S3 s3() {
    s3 = s3 == null ? new S3(settings) : s3;
    return s3;
  }
}
