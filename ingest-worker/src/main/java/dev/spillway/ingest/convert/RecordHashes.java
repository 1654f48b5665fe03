package dev.spillway.ingest.convert;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.home.Release;
import dev.spillway.common.row.KeyHash;
import dev.spillway.common.row.KnownRecords;
import dev.spillway.common.row.Placement;
import dev.spillway.common.row.RecordHash;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.split.Checkpoints;
import dev.spillway.ingest.split.RecordContext;
import dev.spillway.ingest.transform.Transforms;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.parse.Surroundings;
import dev.spillway.xml.split.Ancestor;
import dev.spillway.xml.split.Checkpoint;
import dev.spillway.xml.split.RecordReader;
import dev.spillway.xml.split.RecordSelector;
import java.io.IOException;
import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Takes the hashes of one split's records. A record's hash is that of its bytes and of all else
 * that decides its row, so it can be known before it is parsed. Where that would miss something,
 * such as a plug-in, the clock, a DTD in another file or a warning, it is the hash of its row.
 */
final class RecordHashes {
  private static final Pattern NAMES_A_FILE = Pattern.compile("SYSTEM|PUBLIC");

  /** The functions of XPath that can give another result on another day, or on another machine. */
  private static final Pattern MAY_VARY =
      Pattern.compile("current-(date|time)|random-number|timezone|function-lookup");

  private static final boolean NO_PLUG_INS = Transforms.areAllBuiltIn();

  private final Mapping mapping;
  private final List<RecordKind> kinds;
  private final Reloading reloading;
  private final MessageDigest digest = BlobRef.digest();
  private final OutputStream digesting =
      new DigestOutputStream(OutputStream.nullOutputStream(), digest);

  /** Null if the bytes of no record are enough. */
  private final byte @Nullable [] ofJob;

  private final List<Function<RecordHash, KnownRecords.@Nullable Known>> finders =
      new ArrayList<>();

  /** The hash of all around the record, and what it was taken of. */
  private byte @Nullable [] ofPlace;

  private @Nullable Surroundings surroundings;
  private @Nullable Bytes valuesAround;
  private String above = "";

  /** That of the current record's bytes, if it has one. */
  private @Nullable RecordHash ofBytes;

  RecordHashes(Mapping mapping, ReadOptions options, Reloading reloading) {
    this.mapping = mapping;
    this.kinds = mapping.kinds();
    this.reloading = reloading;
    if (kinds.stream().anyMatch(RecordKind::isHashed)
        && NO_PLUG_INS
        && !MAY_VARY.matcher(mapping.text()).find()) {
      WireWriter job = new WireWriter(1024).text(Release.VERSION).text(reloading.frame());
      mapping.asText().writeTo(job);
      job.text(options.limits().toString()).text(new TreeSet<>(options.repairs()).toString());
      this.ofJob = digest.digest(job.toArray());
    } else {
      this.ofJob = null;
    }
  }

  /**
   * Takes the next record. If a node has it already, this writes the body of a confirmation and
   * returns its kind; else it returns {@link RecordSelector#NO_RECORD}.
   */
  int confirm(RecordReader record, RecordContext around, WireWriter body) throws IOException {
    RecordHash hash = ofJob == null ? null : hashBytes(record, around, ofJob);
    ofBytes = hash;
    if (hash == null) {
      return RecordSelector.NO_RECORD;
    } else if (finders.isEmpty()) {
      kinds.stream().map(reloading.known().get()::finder).forEach(finders::add);
    }
    for (int kind = record.kind();
        kind != RecordSelector.NO_RECORD;
        kind = mapping.after(kind, record)) {
      KnownRecords.Known known = finders.get(kind).apply(hash);
      if (known != null) {
        body.clear();
        body.absent().text(mapping.hasGroups() ? around.placement().text() : null);
        Row.endBody(body, known.hash(), known.node());
        return kind;
      }
    }
    return RecordSelector.NO_RECORD;
  }

  /**
   * Ends a row's body with its hash, if its kind has one.
   *
   * @param byBytes whether it is of the record that was last taken, whose bytes told all
   */
  void end(int kind, WireWriter body, boolean byBytes) {
    if (kinds.get(kind).isHashed()) {
      int key = KeyHash.of(new WireReader(body.array(), 0, body.size()));
      RecordHash bytes = byBytes ? ofBytes : null;
      Row.endBody(
          body,
          bytes != null
              ? new RecordHash(bytes.high(), bytes.low(), key)
              : RecordHash.of(hashRow(body), key),
          0);
    }
  }

  private @Nullable RecordHash hashBytes(RecordReader record, RecordContext around, byte[] job)
      throws IOException {
    byte[] place = hashPlace(record, around, job);
    if (place == null) {
      return null;
    }
    digest.update(place);
    boolean whole = record.copyTo(digesting);
    byte[] hash = digest.digest();
    return whole ? RecordHash.of(hash, 0) : null;
  }

  @SuppressWarnings("ReferenceEquality") // Each stays one instance for as long as it holds.
  private byte @Nullable [] hashPlace(RecordReader record, RecordContext around, byte[] job) {
    Bytes values = around.valuesAround();
    String groups = around.placement().above();
    if (surroundings != record.surroundings() || valuesAround != values || !above.equals(groups)) {
      surroundings = record.surroundings();
      valuesAround = values;
      above = groups;
      Checkpoint at = record.checkpoint();
      if (values == null || NAMES_A_FILE.matcher(at.prolog().doctype()).find()) {
        ofPlace = null;
      } else {
        WireWriter out = new WireWriter(256).value(job).value(values.toArray()).text(groups);
        List<Ancestor> ancestors =
            at.ancestors().stream()
                .map(
                    one ->
                        new Ancestor(
                            one.tag(), one.namespaces(), one.preservesSpace(), Place.START))
                .toList();
        Checkpoints.write(new Checkpoint(0, 0, Place.START, at.prolog(), ancestors), out);
        ofPlace = digest.digest(out.toArray());
      }
    }
    return ofPlace;
  }

  /** A record's position in its group does not count. */
  private byte[] hashRow(WireWriter body) {
    int rest = 0;
    if (mapping.hasGroups()) {
      WireReader in = new WireReader(body.array(), 0, body.size());
      digest.update(
          new WireWriter(128)
              .text(reloading.frame())
              .text(in.text())
              .text(Placement.parse(in.text()).above())
              .toArray());
      rest = in.position();
    }
    digest.update(body.array(), rest, body.size() - rest);
    return digest.digest();
  }
}
