package dev.spillway.ingest.split;

import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.xml.decode.Declaration;
import dev.spillway.xml.decode.Encoding;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.TagCopy;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.parse.Prolog;
import dev.spillway.xml.split.Ancestor;
import dev.spillway.xml.split.Checkpoint;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The wire format of a checkpoint. */
public final class Checkpoints {
  private static final int VERSION = 2;

  private Checkpoints() {}

  public static void write(Checkpoint checkpoint, WireWriter out) {
    Prolog prolog = checkpoint.prolog();
    write(
        checkpoint.place(),
        out.number(VERSION).number(checkpoint.offset()).number(checkpoint.ordinal()));
    out.text(prolog.encoding().charset().name()).text(prolog.encoding().basis().name());
    out.flag(prolog.declaration().xml11())
        .text(prolog.declaration().encoding())
        .flag(prolog.declaration().standalone());
    out.text(prolog.doctype()).list(checkpoint.ancestors(), Checkpoints::write);
  }

  public static Checkpoint read(WireReader in) {
    long version = in.number();
    if (version < 1 || version > VERSION) {
      throw new UnreadableMessage("its checkpoint is from a newer Spillway");
    }
    long offset = in.number();
    long ordinal = in.number();
    Place place = place(in);
    Encoding encoding = new Encoding(Charset.forName(in.text()), in.constant(Encoding.Basis.class));
    Prolog prolog =
        new Prolog(encoding, new Declaration(in.flag(), in.text(), in.flag()), in.text());
    return new Checkpoint(offset, ordinal, place, prolog, in.list(from -> ancestor(from, version)));
  }

  private static void write(Ancestor ancestor, WireWriter out) {
    write(ancestor.tag(), out);
    out.list(
        new TreeMap<>(ancestor.namespaces()).entrySet(),
        (entry, to) -> to.text(entry.getKey()).text(entry.getValue()));
    write(ancestor.place(), out.flag(ancestor.preservesSpace()));
  }

  private static Ancestor ancestor(WireReader in, long version) {
    TagCopy tag = version == 1 ? new TagCopy(name(in), List.of()) : tag(in);
    Map<String, String> namespaces = new HashMap<>();
    in.list(from -> Map.entry(from.text(), from.text()))
        .forEach(entry -> namespaces.put(entry.getKey(), entry.getValue()));
    return new Ancestor(tag, Map.copyOf(namespaces), in.flag(), place(in));
  }

  private static void write(Place place, WireWriter out) {
    out.number(place.line()).number(place.column());
  }

  private static Place place(WireReader in) {
    return new Place(in.number(), in.number());
  }

  static void write(TagCopy tag, WireWriter out) {
    write(tag.name(), out)
        .list(tag.entries(), (entry, to) -> write(entry.name(), to).text(entry.value()));
  }

  static TagCopy tag(WireReader in) {
    return new TagCopy(name(in), in.list(from -> new TagCopy.Entry(name(from), from.text())));
  }

  private static WireWriter write(ElementName name, WireWriter out) {
    return out.text(name.uri()).text(name.prefix()).text(name.localName());
  }

  private static ElementName name(WireReader in) {
    return new ElementName(in.text(), in.text(), in.text());
  }
}
