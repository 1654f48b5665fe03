package dev.spillway.ingest.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.tuple;

import dev.spillway.common.message.Envelope;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.task.Task;
import dev.spillway.common.task.TaskFormat;
import dev.spillway.common.task.TaskMessage;
import dev.spillway.common.value.Bytes;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class JournalsTest {
  private final Journals journals = new Journals(2);
  private long offset;

  JournalsTest() {
    journals.own(0);
  }

  private static Task split(int job, int number, long size) {
    return new Task.Split(new Ticket("t", job, Instant.EPOCH, 0), 1, number, size, 0, Bytes.EMPTY);
  }

  private void read(TaskMessage... messages) {
    Stream.of(messages)
        .forEach(message -> journals.read(0, offset++, TaskFormat.read(TaskFormat.write(message))));
  }

  private List<OpenTask> startAll() {
    return Stream.generate(journals::next)
        .takeWhile(tasks -> !tasks.isEmpty())
        .flatMap(List::stream)
        .toList();
  }

  @Test
  void aNewOwnerStartsOnlyWhatIsOpenAtTheJournalsEndAndFromItsLastNote() {
    read(
        split(1, 0, 100),
        split(1, 1, 100),
        split(1, 1, 100),
        new TaskMessage.Note(split(1, 1, 100).key(), 1, 77));
    assertThat(startAll()).isEmpty();
    read(new TaskMessage.Done(split(1, 0, 100).key()));
    journals.caughtUp(0);

    assertThat(startAll())
        .extracting(open -> open.task, open -> open.sent)
        .containsExactly(tuple(split(1, 1, 100), 77L));
    assertThat(journals.doneBelow()).containsExactly(entry(0, 2L)); // Its newer copy will do.
  }

  @Test
  void jobsTakeTurnsAndOnlyAFarSmallerOneStartsBesideBusyThreads() {
    read(
        split(1, 0, 1000),
        split(1, 1, 1000),
        split(1, 2, 1000),
        split(2, 0, 900),
        split(3, 0, 500),
        split(4, 0, 100),
        split(5, 0, 90));
    journals.caughtUp(0);

    assertThat(startAll())
        .extracting(open -> open.task)
        .containsExactly(split(1, 0, 1000), split(2, 0, 900), split(4, 0, 100));
  }

  @Test
  void aTaskThatHasSeenTwoCrashesRunsAloneSoThatNoOtherIsBlamed() {
    read(split(1, 0, 100));
    journals.caughtUp(0);
    OpenTask innocent = startAll().get(0);
    journals.own(1);
    journals.read(1, 0, split(2, 0, 1));
    journals.read(1, 1, new TaskMessage.Note(split(2, 0, 1).key(), 2, 0));
    journals.caughtUp(1);

    assertThat(startAll()).isEmpty();
    assertThat(innocent.mustLeave).isTrue();
    journals.stopped(List.of(innocent), List.of());
    assertThat(startAll()).extracting(open -> open.task).containsExactly(split(2, 0, 1));
  }

  @Test
  void smallDocumentsWhoseTurnsFollowEachOtherShareAThread() {
    List<String> requests = List.of("<a/>", "<b/>", "/a/file", "<c/>");
    for (int job = 0; job < requests.size(); job++) {
      Envelope request = new Envelope(Bytes.of(requests.get(job).getBytes(UTF_8)), "", "");
      read(new Task.Plan(new Ticket("t", job, Instant.EPOCH, 0), request, Bytes.EMPTY, null));
    }
    journals.caughtUp(0);

    assertThat(List.of(journals.next(), journals.next(), journals.next()))
        .extracting(List::size)
        .containsExactly(2, 1, 0);
  }

  @Test
  void aDuplicateOfATaskDoesNotLetItsEarlierNotesBeDeleted() {
    read(split(1, 0, 100), new TaskMessage.Note(split(1, 0, 100).key(), 2, 77), split(1, 0, 100));

    assertThat(journals.doneBelow()).containsExactly(entry(0, 0L));
  }
}
