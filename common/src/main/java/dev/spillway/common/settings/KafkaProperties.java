package dev.spillway.common.settings;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.ConfigDef;

/** The Kafka clients' own properties, which pass through as settings of the section "kafka". */
final class KafkaProperties {
  static final String VARIABLE_PREFIX = "SPILLWAY_KAFKA_";

  private KafkaProperties() {}

  static Optional<Setting<?>> find(String variable) {
    if (!variable.startsWith(VARIABLE_PREFIX)) {
      return Optional.empty();
    }
    return all().stream().filter(setting -> setting.variable().equals(variable)).findFirst();
  }

  static List<Setting<?>> all() {
    return Stream.of(
            AdminClientConfig.configDef(), ProducerConfig.configDef(), ConsumerConfig.configDef())
        .flatMap(definition -> definition.configKeys().values().stream())
        .<Setting<?>>map(KafkaProperties::settingOf)
        .toList();
  }

  private static Setting<String> settingOf(ConfigDef.ConfigKey property) {
    return new Setting<>(
        "kafka." + property.name.replace('.', '_'),
        SettingType.TEXT,
        "",
        "The Kafka client property " + property.name + ".",
        property.type == ConfigDef.Type.PASSWORD || property.name.endsWith("secret"),
        true,
        true);
  }
}
