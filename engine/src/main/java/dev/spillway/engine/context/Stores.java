package dev.spillway.engine.context;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.blob.FolderBlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.file.TempFolder;
import dev.spillway.common.monitor.Metric;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.Url;
import dev.spillway.ingest.source.find.Sources;
import dev.spillway.ingest.source.remote.S3BlobStore;
import dev.spillway.ingest.split.Reading;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.option.Repair;
import dev.spillway.xml.option.TempFiles;
import dev.spillway.xml.option.XmlLimits;
import dev.spillway.xml.resolve.CatalogFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The places on disk that reading XML needs, and how the settings say to read it. */
public final class Stores {
  private static final Logger LOG = LoggerFactory.getLogger(Stores.class);

  private final Purpose purpose;
  private final Resources resources;
  private final Settings settings;
  private final TempFolder temp;

  private final Map<Sources.Trust, Sources> sources = new EnumMap<>(Sources.Trust.class);
  private @Nullable BlobStore blobs;
  private @Nullable EntityResolver catalogs;

  /** Also deletes the temp files that a crashed process left. */
  Stores(Settings settings, Purpose purpose, Resources resources) throws IOException {
    this.settings = settings;
    this.purpose = purpose;
    this.resources = resources;
    this.temp = resources.own(new TempFolder(settings.home().path().resolve("tmp")));
    temp.sweep();
  }

  public XmlLimits limits() {
    return new XmlLimits(
        settings.get(KnownSettings.LIMITS_DEPTH),
        settings.get(KnownSettings.LIMITS_NAME_LENGTH),
        settings.get(KnownSettings.LIMITS_ATTRIBUTES),
        settings.get(KnownSettings.LIMITS_ATTRIBUTE_SIZE),
        settings.get(KnownSettings.LIMITS_ENTITY_RATIO),
        settings.get(KnownSettings.LIMITS_TEXT_SIZE),
        settings.get(KnownSettings.LIMITS_RECORD_SIZE));
  }

  /** The sources that someone may read, until the process ends. */
  public synchronized Sources sources(Sources.Trust trust) {
    Consumer<String> tell = trust == Sources.Trust.OWN ? purpose.say() : LOG::warn;
    return sources.computeIfAbsent(
        trust,
        unused ->
            resources.own(
                new Sources(settings, trust, temp, this::createTempFile, this::blobs, tell)));
  }

  public Reading reading(Source source, @Nullable Charset encoding, Set<Repair> repairs) {
    return Reading.of(source, own(), encoding, repairs);
  }

  /** This process's limits, catalogs and temp files. */
  public ReadOptions own() {
    TempFiles counted =
        () -> {
          purpose.metrics().record(Metric.SPILLS, 1);
          return createTempFile();
        };
    return new ReadOptions(
        null,
        Set.of(),
        limits(),
        catalogs(),
        settings.get(KnownSettings.XML_EXTERNAL_ENTITIES),
        counted);
  }

  /** The blob store as jobs write to it. */
  public BlobStore measuredBlobs() throws IOException {
    BlobStore plain = blobs();
    return new BlobStore() {
      @Override
      public BlobRef put(InputStream content) throws IOException {
        BlobRef blob = plain.put(content);
        purpose.metrics().record(Metric.BLOB_BYTES, blob.size());
        return blob;
      }

      @Override
      public InputStream open(BlobRef blob, long from) throws IOException {
        return plain.open(blob, from);
      }
    };
  }

  public synchronized BlobStore blobs() throws IOException {
    blobs = blobs == null ? openBlobs() : blobs;
    return blobs;
  }

  public synchronized EntityResolver catalogs() {
    catalogs = catalogs == null ? readCatalogs() : catalogs;
    return catalogs;
  }

  private BlobStore openBlobs() throws IOException {
    String url = settings.get(KnownSettings.BLOBS_URL);
    if (url.matches("s3://[\\w.-]+(/.*)?")) {
      return resources.own(new S3BlobStore(settings, Url.parse(url), this::createTempFile));
    } else if (Locations.isRemote(url)) {
      throw Failure.usage(
          "blobs.url must be a folder or s3://bucket/prefix, not "
              + Phrases.quote(Locations.shown(url)));
    }
    FolderBlobStore folder =
        new FolderBlobStore(
            url.isEmpty()
                ? settings.home().path().resolve("blobs")
                : Path.of(url.replaceFirst("^file://", "")));
    resources.own(folder.drafts()).sweep();
    return folder;
  }

  private EntityResolver readCatalogs() {
    List<Path> files =
        Pattern.compile(",")
            .splitAsStream(settings.get(KnownSettings.XML_CATALOGS))
            .map(String::strip)
            .filter(name -> !name.isEmpty())
            .map(Path::of)
            .toList();
    try {
      return files.isEmpty() ? EntityResolver.NONE : new CatalogFiles(files);
    } catch (IOException e) {
      throw Failure.usage("xml.catalogs: " + Failure.reason(e));
    }
  }

  public Path createTempFile() throws IOException {
    settings.home().folder("tmp");
    return Files.createTempFile(temp.path(), "spill", "");
  }
}
