package dev.spillway.common.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.PackedRecArray;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.value.Undefined;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class MessageFormatTest {
  private static final JobRef JOB =
      new JobRef(
          new Ticket("topic", 7, Instant.ofEpochMilli(1), 2),
          -5,
          "a.xml",
          "folder",
          "",
          4,
          new JobRules(1000, 20, "first", "other"));

  @Property(seed = "1")
  void everyIntegerSurvivesPacking(@ForAll long integer) {
    WireReader in = new WireReader(new WireWriter(1).integer(integer).toArray());
    in.value();
    assertThat(in.valueAsInteger()).isEqualTo(integer);
  }

  @Test
  void aBatchComesBackAsTheSameRecArray() {
    RecordKind kind =
        new RecordKind(
            "c",
            "c",
            RecordKind.Action.UPSERT,
            Set.of(RecordKind.NodeProperty.KEY),
            List.of(Attribute.scalar("days", AttributeType.DATE, true)));
    WireWriter rows = new WireWriter(16);
    Row.write(
        rows,
        1,
        20,
        3,
        4,
        new WireWriter(16)
            .text("k")
            .absent()
            .absent()
            .text("{}")
            .value(new WireWriter(4).integer(-1).absent()));
    Reject reject = new Reject(2, 40, 5, 6, "why", "", Bytes.of(new byte[] {1}), Bytes.EMPTY);
    Findings closing = new Findings("cut", Map.of("a", 1L));
    Batch sent =
        new Batch(
            JOB,
            1,
            2,
            0,
            2,
            List.of(new PackedRecArray(kind, rows.array(), 0, rows.size())),
            List.of(reject),
            closing);

    Batch read = (Batch) MessageFormat.read(MessageFormat.write(sent));

    assertThat(List.of(read.job(), read.rejects(), read.closing()))
        .containsExactly(JOB, List.of(reject), closing);
    assertThat(read.rows().get(0).unpack().getRecord(1))
        .containsExactly(
            3L,
            "k",
            Undefined.VALUE,
            Undefined.VALUE,
            "{}",
            List.of(LocalDate.of(1969, 12, 31), Undefined.VALUE));
  }

  @Test
  void aMessageThatIsCutShortOrFromANewerReleaseIsRefused() {
    byte[] bytes = MessageFormat.write(new JobPlanned(JOB, 3, Findings.failed("why")));
    for (int length = 0; length < bytes.length; length++) {
      byte[] cut = Arrays.copyOf(bytes, length);
      assertThatThrownBy(() -> MessageFormat.read(cut)).isInstanceOf(UnreadableMessage.class);
    }
    bytes[2]++;
    assertThatThrownBy(() -> MessageFormat.read(bytes)).hasMessageContaining("newer Spillway");
  }

  @Test
  void interleavedFragmentsJoinAndHoldBackTheResumePoint() {
    JobMessage message =
        new JobStarted(JOB, "x".repeat(Fragments.LARGEST + 5), false, 0, List.of(), Bytes.EMPTY);
    List<byte[]> first = new ArrayList<>();
    List<byte[]> second = new ArrayList<>();
    Fragments.cut(MessageFormat.write(message), first::add);
    Fragments.cut(MessageFormat.write(message), second::add);
    Fragments joiner = new Fragments();

    assertThat(joiner.join(first.get(0), 10, Instant.EPOCH)).isEmpty();
    assertThat(joiner.join(second.get(0), 11, Instant.EPOCH)).isEmpty();
    assertThat(joiner.join(first.get(1), 12, Instant.EPOCH).map(MessageFormat::read))
        .contains(message);
    assertThat(joiner.resumeAt(13)).isEqualTo(11);
    joiner.forgetAbandoned(Instant.EPOCH.plusSeconds(3600));
    assertThat(joiner.resumeAt(13)).isEqualTo(13);
  }
}
