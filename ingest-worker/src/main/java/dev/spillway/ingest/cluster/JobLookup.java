package dev.spillway.ingest.cluster;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.CategoryTypes;
import dev.spillway.common.message.Envelope;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.task.Task;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.topic.TopicReader;
import dev.spillway.ingest.infer.StoredTypes;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.mapping.MappingText;
import dev.spillway.ingest.mapping.Registry;
import dev.spillway.ingest.request.JobRequest;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Finds the requests and mappings of jobs. Several threads may share it. */
final class JobLookup implements AutoCloseable {
  private static final int MAPPINGS_KEPT = 32;

  private final Kafka kafka;

  private final ControlTopic control;
  private final Registry registry;
  private final TopicReader ingest;
  private final Map<MappingText, Mapping> mappings = new ConcurrentHashMap<>();

  JobLookup(WorkerContext place, ControlTopic control) {
    this.kafka = place.kafka();

    this.control = control;
    this.registry = new Registry(control);
    this.ingest = new TopicReader(kafka, Topic.INGEST);
  }

  Envelope request(Task.Plan task) {
    Ticket ticket = task.ticket();
    return Optional.ofNullable(task.request())
        .or(
            () ->
                ingest
                    .first(ticket.offset())
                    .filter(
                        record ->
                            record.offset() == ticket.offset()
                                && !Ticket.isLaterRequest(
                                    Envelope.timeOf(record), ticket.submitted())
                                && kafka.topic(Topic.INGEST).id().equals(ticket.topicId()))
                    .map(Envelope::of))
        .orElseThrow(
            () ->
                Failure.input(
                    "the job's request is no longer in "
                        + kafka.topic(Topic.INGEST).name()
                        + "\nSubmit it again."));
  }

  /** The mapping that a request names or brings; nothing if one is to be inferred. */
  Optional<Mapping> mapping(JobRequest request) {
    return request.mappingName().isEmpty()
        ? Optional.ofNullable(request.mapping()).map(this::read)
        : Optional.of(read(registry.require(request.mappingName())));
  }

  Mapping read(MappingText text) {
    if (mappings.size() > MAPPINGS_KEPT) {
      mappings.clear();
    }
    return mappings.computeIfAbsent(
        text, unread -> MappingReader.parse("the job's mapping", unread));
  }

  /** What the indexers last said of the categories. */
  StoredTypes storedTypes() {

    return (category, set, attribute) ->
        control
            .get(ControlTopic.Shelf.TYPES, category)
            .flatMap(bytes -> CategoryTypes.read(bytes).of(set, attribute));
  }

  @Override
  public void close() {
    ingest.close();
  }
}
