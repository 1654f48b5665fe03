package dev.spillway.ingest.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Reject;
import dev.spillway.common.wire.WireReader;
import dev.spillway.ingest.source.Attachments;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.split.Checkpoints;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Split;
import dev.spillway.xml.decode.Encoding;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.parse.Prolog;
import dev.spillway.xml.split.Checkpoint;
import java.io.InputStream;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Makes a split of a stored reject, so that it is read again just as it stood in its source. */
public final class Replay {
  private Replay() {}

  /**
   * Returns the work of reading one reject again.
   *
   * @param options an encoding in them takes the place of the one that the reject was read in
   */
  public static SourceSplit of(
      int number, Reject reject, String source, ReadOptions options, Attachments attachments) {
    WireReader context = new WireReader(reject.context().toArray());
    Checkpoint start = withEncoding(Checkpoints.read(context), options.encoding());
    Split split = Split.ofRecord(number, start, context.bytes(), reject.xml());
    return new SourceSplit(
        new Reading(
            new Stored(source, reject.xml().length(), options.resolver(), attachments), options),
        split);
  }

  private static Checkpoint withEncoding(Checkpoint stored, @Nullable Charset asked) {
    if (asked == null) {
      return stored;
    }
    Prolog prolog = stored.prolog();
    Encoding encoding = new Encoding(asked, Encoding.Basis.OPTION);
    if (!encoding.isScannable() || !prolog.encoding().isScannable()) {
      throw Failure.usage(
          "rejects that were read as "
              + prolog.encoding().charset()
              + " cannot be replayed as "
              + asked
              + "\nLoad the whole source again with --encoding.");
    }
    return new Checkpoint(
        stored.offset(),
        stored.ordinal(),
        stored.place(),
        new Prolog(encoding, prolog.declaration(), prolog.doctype()),
        stored.ancestors());
  }

  /** A source of which only one record is left, which its split carries. */
  private record Stored(String name, long size, EntityResolver neighbours, Attachments attachments)
      implements Source {
    @Override
    public InputStream open(long from, long to) {
      return InputStream.nullInputStream();
    }

    @Override
    public String location() {
      return name;
    }

    @Override
    public String fingerprint() {
      return "";
    }

    @Override
    public void checkUnchanged() {}
  }
}
