package dev.spillway.loadtests.stages;

import static java.util.Objects.requireNonNull;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import dev.spillway.common.message.Batch;
import dev.spillway.common.message.MessageFormat;
import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.PackedRecArray;
import dev.spillway.common.row.Row;
import dev.spillway.indexer.copy.BinaryCopy;
import dev.spillway.indexer.copy.RowValues;
import dev.spillway.ingest.split.Split;
import dev.spillway.loadtests.generate.Workload;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.Blackhole;

/** Each benchmark takes one generated source through a stage, once. */
@State(Scope.Benchmark)
public class Stages {
  /** The constant of a {@link Workload}. */
  @Param("CATALOG")
  public String workload = "";

  private @Nullable Sample sample;
  private List<Split> splits = List.of();
  private Consumer<Consumer<byte[]>> encoder = values -> {};
  private final List<byte[]> messages = new ArrayList<>();

  /** Generates the source, and what this benchmark's stage starts from. */
  @Setup
  public void prepare(BenchmarkParams run) throws IOException {
    sample = new Sample(Workload.valueOf(workload));
    splits = sample.plan();
    if (run.getBenchmark().endsWith("encode")) {
      encoder = sample.encoder();
    } else if (run.getBenchmark().endsWith("decodeToCopy")) {
      sample.encoder().accept(messages::add);
    }
  }

  /** The yardstick: Aalto's events, with their texts and attribute values, and nothing else. */
  @Benchmark
  public void aalto(Blackhole sink) throws XMLStreamException, IOException {
    XMLStreamReader reader =
        new InputFactoryImpl().createXMLStreamReader(sample().source().open(0, Long.MAX_VALUE));
    while (reader.hasNext()) {
      int event = reader.next();
      if (event == XMLStreamConstants.START_ELEMENT) {
        sink.consume(reader.getLocalName());
        for (int i = 0; i < reader.getAttributeCount(); i++) {
          sink.consume(reader.getAttributeValue(i));
        }
      } else if (event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA) {
        sink.consume(reader.getTextCharacters());
      }
    }
  }

  /** The planner. */
  @Benchmark
  public List<Split> scan() {
    return sample().plan();
  }

  /** A worker, from splits to rows. */
  @Benchmark
  public void parseAndMap(Blackhole sink) {
    sample().work(splits, (kind, number, offset, place, body) -> sink.consume(body));
  }

  /** The planner and a worker on one thread. */
  @Benchmark
  public void scanParseAndMap(Blackhole sink) {
    sample().work(scan(), (kind, number, offset, place, body) -> sink.consume(body));
  }

  /** The same on two threads at once. */
  @Benchmark
  @Threads(2)
  public void scanParseAndMapOnTwoThreads(Blackhole sink) {
    scanParseAndMap(sink);
  }

  /** From rows to the values of Kafka's messages. */
  @Benchmark
  public void encode(Blackhole sink) {
    encoder.accept(sink::consume);
  }

  /** From those values to the binary COPY of their category and its sets. */
  @Benchmark
  public void decodeToCopy(Blackhole sink) throws SQLException {
    for (byte[] message : messages) {
      for (PackedRecArray packed : ((Batch) MessageFormat.read(message)).rows()) {
        List<Row> rows = packed.rowsAbove(0);
        List<Attribute> attributes = packed.kind().attributes();
        BinaryCopy copy = new BinaryCopy(attributes.size(), (bytes, length) -> sink.consume(bytes));
        for (int set = -1; set < attributes.size(); set++) {
          if (set < 0 || attributes.get(set).type() == AttributeType.SET) {
            RowValues values = new RowValues(set < 0 ? List.of() : List.of(set), copy);
            for (Row row : rows) {
              values.copy(row, row.number());
            }
          }
        }
        copy.finish();
      }
    }
  }

  private Sample sample() {
    return requireNonNull(sample);
  }
}
