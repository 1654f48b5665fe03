package dev.spillway.peers.springbatch;

import com.zaxxer.hikari.HikariDataSource;
import org.springframework.batch.core.BatchStatus;
import org.springframework.batch.core.Job;
import org.springframework.batch.core.JobExecution;
import org.springframework.batch.core.JobParameters;
import org.springframework.batch.core.Step;
import org.springframework.batch.core.job.builder.JobBuilder;
import org.springframework.batch.core.repository.JobRepository;
import org.springframework.batch.core.repository.support.ResourcelessJobRepository;
import org.springframework.batch.core.step.builder.StepBuilder;
import org.springframework.batch.item.ItemReader;
import org.springframework.batch.item.database.JdbcBatchItemWriter;
import org.springframework.batch.item.database.builder.JdbcBatchItemWriterBuilder;
import org.springframework.batch.item.support.builder.SynchronizedItemStreamReaderBuilder;
import org.springframework.batch.item.xml.builder.StaxEventItemReaderBuilder;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.oxm.jaxb.Jaxb2Marshaller;

/**
 * Tuned for speed over restarts: no application context, no job tables, Woodstox, large chunks,
 * rewritten batches, and several threads, so that one reads while others write.
 */
public final class Load {
  private static final int CHUNK = 5000;

  private Load() {}

  /** Takes the file and the JDBC URL; the password is in PGPASSWORD. */
  public static void main(String[] arguments) throws Exception {
    try (HikariDataSource database = new HikariDataSource()) {
      database.setJdbcUrl(arguments[1]);
      database.setPassword(System.getenv("PGPASSWORD"));
      database.addDataSourceProperty("reWriteBatchedInserts", "true");
      JobRepository repository = new ResourcelessJobRepository();
      Step step =
          new StepBuilder("load", repository)
              .<Product, Product>chunk(CHUNK, new JdbcTransactionManager(database))
              .reader(reader(arguments[0]))
              .writer(writer(database))
              .taskExecutor(new SimpleAsyncTaskExecutor())
              .build();
      Job job = new JobBuilder("catalog", repository).start(step).build();
      JobExecution execution = repository.createJobExecution("catalog", new JobParameters());
      job.execute(execution);
      if (execution.getStatus() != BatchStatus.COMPLETED) {
        throw new IllegalStateException(execution.getAllFailureExceptions().toString());
      }
    }
  }

  private static ItemReader<Product> reader(String file) throws Exception {
    Jaxb2Marshaller jaxb = new Jaxb2Marshaller();
    jaxb.setClassesToBeBound(Product.class);
    jaxb.afterPropertiesSet();
    return new SynchronizedItemStreamReaderBuilder<Product>()
        .delegate(
            new StaxEventItemReaderBuilder<Product>()
                .resource(new FileSystemResource(file))
                .addFragmentRootElements("product")
                .unmarshaller(jaxb)
                .saveState(false)
                .build())
        .build();
  }

  private static JdbcBatchItemWriter<Product> writer(HikariDataSource database) {
    JdbcBatchItemWriter<Product> writer =
        new JdbcBatchItemWriterBuilder<Product>()
            .dataSource(database)
            .sql("insert into peer values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")
            .itemPreparedStatementSetter(Product::bind)
            .assertUpdates(false)
            .build();
    writer.afterPropertiesSet();
    return writer;
  }
}
