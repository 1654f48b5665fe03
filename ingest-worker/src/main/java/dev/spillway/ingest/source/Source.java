package dev.spillway.ingest.source;

import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.split.ByteRanges;
import java.io.IOException;

/** One file of XML, as it is stored. It can be read any number of times, from any offset. */
public interface Source extends ByteRanges, AutoCloseable {
  /** Why a source that has changed cannot be read on. */
  String CHANGED = "the file changed while it was read\nLoad it again once it is complete.";

  /** The name in messages, as the user gave it. */
  String name();

  /** The name that finds it again from anywhere. */
  String location();

  /** Its size in bytes when it was first looked at. */
  long size();

  /** Is the same on every machine for as long as the source is. */
  String fingerprint() throws IOException;

  /** Fails if it is no longer what it was when it was first looked at. */
  void checkUnchanged() throws IOException;

  /** Supplies the DTDs and schemas that lie beside it. */
  EntityResolver neighbours();

  /** Supplies the files that its records name. */
  default Attachments attachments() {
    return Attachments.NONE;
  }

  /** Whether this process had to copy it first, as any other would have to. */
  default boolean isCopy() {
    return false;
  }

  /** Lets go of such a copy. */
  @Override
  default void close() {}
}
