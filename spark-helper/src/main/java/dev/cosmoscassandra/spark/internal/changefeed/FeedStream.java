package dev.cosmoscassandra.spark.internal.changefeed;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.connector.read.streaming.MicroBatchStream;
import org.apache.spark.sql.connector.read.streaming.Offset;
import org.apache.spark.sql.connector.read.streaming.ReadLimit;
import org.apache.spark.sql.connector.read.streaming.ReadMaxRows;
import org.apache.spark.sql.connector.read.streaming.ReportsSourceMetrics;
import org.apache.spark.sql.connector.read.streaming.SupportsTriggerAvailableNow;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/** One run of the source. Spark calls it from the stream's thread, but for {@link #stop}. */
final class FeedStream
    implements MicroBatchStream, SupportsTriggerAvailableNow, ReportsSourceMetrics {
  private final JavaSparkContext context;
  private final FeedOptions options;
  private final Feed feed;
  private final StructType schema;
  private final String folder;
  private final Broadcast<SerializableConfiguration> hadoop;
  private final Stages stages;

  private volatile @Nullable Poller poller;
  private @Nullable FeedOffset initial;

  /** The offset that {@code poller} goes on from. */
  private @Nullable FeedOffset reached;

  private boolean untilCaughtUp;
  private Instant notedFreshness = Instant.EPOCH;
  private long rows;
  private double requestUnits;

  FeedStream(SparkSession spark, FeedOptions options, Feed feed, StructType schema, String folder) {
    Configuration conf = spark.sessionState().newHadoopConf();
    this.context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    this.options = options;
    this.feed = feed;
    this.schema = schema;
    this.folder = folder;
    this.hadoop = context.broadcast(new SerializableConfiguration(conf));
    this.stages = new Stages(folder, conf);
  }

  @Override
  public Offset initialOffset() {
    if (initial == null) {
      initial = unchecked(this::storedStart);
    }
    return initial;
  }

  @Override
  public Offset deserializeOffset(String json) {
    return FeedOffset.parse(json, options.table());
  }

  @Override
  public ReadLimit getDefaultReadLimit() {
    return ReadLimit.maxRows(options.maxRows());
  }

  /** The feed cannot name its tip beforehand, so the run ends when the reader gets there. */
  @Override
  public void prepareForTriggerAvailableNow() {
    untilCaughtUp = true;
  }

  @Override
  public Offset latestOffset() {
    throw new UnsupportedOperationException("Spark calls latestOffset(start, limit) instead");
  }

  @Override
  public Offset latestOffset(Offset start, ReadLimit limit) {
    return unchecked(() -> stageNext((FeedOffset) start, limit));
  }

  @Override
  public InputPartition[] planInputPartitions(Offset start, Offset end) {
    List<InputPartition> files = new ArrayList<>();
    // More than one stage if Spark logs only some offsets, as with asynchronous progress tracking.
    for (long stage = ((FeedOffset) start).stage() + 1;
        stage <= ((FeedOffset) end).stage();
        stage++) {
      long each = stage;
      unchecked(() -> stages.readManifest(each))
          .forEach(name -> files.add(new StagedReaders.File(each, name)));
    }
    return files.toArray(new InputPartition[0]);
  }

  @Override
  public PartitionReaderFactory createReaderFactory() {
    return new StagedReaders(folder, hadoop, schema, feed.types());
  }

  @Override
  public void commit(Offset end) {
    unchecked(
        () -> {
          stages.deleteThrough(((FeedOffset) end).stage());
          return end;
        });
  }

  @Override
  public Map<String, String> metrics(Optional<Offset> latestConsumed) {
    Map<String, String> metrics = new HashMap<>();
    metrics.put("rows", String.valueOf(rows));
    metrics.put("requestUnits", String.format(Locale.ROOT, "%.2f", requestUnits));
    Optional.ofNullable(poller)
        .flatMap(Poller::caughtUpTo)
        .ifPresent(time -> metrics.put("caughtUpTo", time.toString()));
    return metrics;
  }

  @Override
  public void stop() {
    Optional.ofNullable(poller).ifPresent(Poller::cancel);
  }

  @Override
  public String toString() {
    return "CosmosChangeFeed[" + options.table() + "]";
  }

  private FeedOffset storedStart() throws IOException {
    Optional<String> stored = stages.readStart();
    if (stored.isPresent()) {
      return FeedOffset.parse(stored.get(), options.table());
    }
    FeedOffset start =
        new FeedOffset(options.table(), options.startTime(Instant.now()), 0, feed.cursors());
    stages.writeStart(start.json());
    return start;
  }

  /**
   * Stages the rows after {@code start} and returns their end, or {@code start} if there are none.
   */
  private FeedOffset stageNext(FeedOffset start, ReadLimit limit)
      throws IOException, InterruptedException, ExecutionException {
    Poller from = pollerAt(start);
    noteFreshness(from);
    // Without a limit the trigger is Trigger.Once, whose one batch must hold everything.
    boolean once = !(limit instanceof ReadMaxRows);
    long maxRows = once ? options.maxRows() : ((ReadMaxRows) limit).maxRows();
    long stage = start.stage() + 1;
    List<String> files = new ArrayList<>();
    rows = 0;
    requestUnits = 0;
    boolean again = !(untilCaughtUp && from.caughtUpTo().isPresent());
    while (again) {
      for (Fetch fetch : from.poll(stage, maxRows)) {
        Optional.ofNullable(fetch.file).ifPresent(files::add);
        rows += fetch.rows;
        requestUnits += fetch.requestUnits;
      }
      again = (once || (untilCaughtUp && rows == 0)) && !from.caughtUpTo().isPresent();
    }
    if (rows == 0) {
      noteFreshness(from);
      return start;
    }
    stages.writeManifest(stage, files);
    FeedOffset end = start.next(from.cursors());
    reached = end;
    if (!once) {
      from.readAhead(stage + 1, maxRows);
    }
    return end;
  }

  /** Only while nothing is staged that the sink has not had, and not for every poll. */
  private void noteFreshness(Poller from) throws IOException {
    Optional<Instant> time = from.caughtUpTo();
    if (time.isPresent() && time.get().isAfter(notedFreshness.plusSeconds(10))) {
      stages.writeCaughtUp(time.get());
      notedFreshness = time.get();
    }
  }

  private Poller pollerAt(FeedOffset start) {
    Poller present = poller;
    if (present == null || !start.equals(reached)) {
      stop();
      present = new Poller(start, this::submit);
      poller = present;
      reached = start;
    }
    return present;
  }

  private Future<List<Fetch>> submit(List<Fetch> fetches) {
    // Locals, so that the task does not take this object with it.
    Feed source = feed;
    String target = folder;
    Broadcast<SerializableConfiguration> conf = hadoop;
    return context
        .parallelize(fetches, fetches.size())
        .map(fetch -> fetch.run(source, target, conf.value().value()))
        .collectAsync();
  }

  /** Spark tells a stopped stream from a failed one by the error's type, so none is wrapped. */
  private static <T> T unchecked(Callable<T> step) {
    try {
      return step.call();
    } catch (Exception e) {
      Throwable cause = e.getCause();
      throw FeedStream.<RuntimeException>rethrow(
          e instanceof ExecutionException && cause != null ? cause : e);
    }
  }

  @SuppressWarnings("unchecked") // the caller is Scala, which has no checked exceptions
  private static <E extends Throwable> RuntimeException rethrow(Throwable error) throws E {
    throw (E) error;
  }
}
