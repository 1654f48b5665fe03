package dev.spillway.ingest.remote;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.Known;
import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.source.LimitedStream;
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
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.CompletedPart;

/** Blobs as objects under a prefix in S3, so that workers need share no disk. */
public final class S3BlobStore implements BlobStore, Closeable {
  /** A larger blob goes up in parts of this size, of which S3 takes 10,000. */
  private static final long PART = 64 << 20;

  private final Settings settings;
  private final Url prefix;
  private final TempFiles tempFiles;
  private final Duration patience;
  private final Servers reading;
  private @Nullable S3 s3;

  /** Asks nothing of the server until there is a blob. */
  public S3BlobStore(Settings settings, Url prefix, TempFiles tempFiles) {
    this.settings = settings;
    this.prefix = prefix.path().endsWith("/") ? prefix : prefix.withPath(prefix.path() + "/");
    this.tempFiles = tempFiles;
    this.patience = Duration.ofSeconds(settings.get(Known.SOURCES_RETRY_SECONDS));
    this.reading = new Servers(settings, url -> false, false);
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
        new Retries(url, patience)
            .get(
                () ->
                    blob.size() <= PART
                        ? putWhole(url, draft)
                        : putInParts(url, draft, blob.size()));
      } catch (IOException e) {
        throw new IOException("cannot store a blob at " + prefix + ": " + Failure.reason(e), e);
      }
      return blob;
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  @Override
  public InputStream open(BlobRef blob) throws IOException {
    try {
      return reading.open(urlOf(blob), tempFiles).open(0, blob.size());
    } catch (IOException e) {
      throw new IOException(urlOf(blob) + ": " + Failure.reason(e), e);
    }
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
