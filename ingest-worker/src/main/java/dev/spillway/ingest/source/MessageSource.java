package dev.spillway.ingest.source;

import dev.spillway.common.value.Bytes;
import dev.spillway.xml.option.EntityResolver;
import java.io.ByteArrayInputStream;
import java.io.InputStream;

/** XML that came in a message of the ingest topic. Nothing lies beside it. */
public final class MessageSource implements Source {
  private final String name;
  private final byte[] content;

  public MessageSource(String name, Bytes content) {
    this.name = name;
    this.content = content.toArray();
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String location() {
    return name;
  }

  @Override
  public long size() {
    return content.length;
  }

  @Override
  public String fingerprint() {
    return "";
  }

  @Override
  public InputStream open(long from, long to) {
    int start = (int) Math.min(from, content.length);
    return new ByteArrayInputStream(content, start, (int) Math.min(to, content.length) - start);
  }

  @Override
  public void checkUnchanged() {}

  @Override
  public EntityResolver neighbours() {
    return EntityResolver.NONE;
  }
}
