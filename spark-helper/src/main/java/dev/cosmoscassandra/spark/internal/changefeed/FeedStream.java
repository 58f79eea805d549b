package dev.cosmoscassandra.spark.internal.changefeed;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.connector.read.streaming.MicroBatchStream;
import org.apache.spark.sql.connector.read.streaming.Offset;
import org.apache.spark.sql.connector.read.streaming.ReadLimit;
import org.apache.spark.sql.connector.read.streaming.ReadMaxRows;
import org.apache.spark.sql.connector.read.streaming.ReportsSourceMetrics;
import org.apache.spark.sql.connector.read.streaming.SupportsTriggerAvailableNow;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/** One run of the source. Spark calls it from the stream's thread, but for {@link #stop}. */
final class FeedStream
    implements MicroBatchStream, SupportsTriggerAvailableNow, ReportsSourceMetrics {
  private static final Duration FRESHNESS_STEP = Duration.ofSeconds(5);

  private final JavaSparkContext context;
  private final FeedOptions options;
  private final FeedQueries queries;
  private final FeedListener listener;
  private final String folder;
  private final Broadcast<SerializableConfiguration> hadoop;
  private final SourceFiles files;
  private final SchemaChanges schemaChanges;
  private final StagedReaders readers;

  private volatile @Nullable FeedPoller poller;
  private @Nullable FeedOffset initial;
  private boolean untilCaughtUp;
  private Instant notedFreshness = Instant.EPOCH;
  private long rows;
  private double requestUnits;

  FeedStream(PinnedFeed feed, FeedListener listener, String folder) {
    Configuration conf = feed.spark().sessionState().newHadoopConf();
    ColumnTypes columns = ColumnTypes.of(feed.definition());
    this.context = JavaSparkContext.fromSparkContext(feed.spark().sparkContext());
    this.options = feed.options();
    this.queries = feed.queries();
    this.listener = listener;
    this.folder = folder;
    this.hadoop = context.broadcast(new SerializableConfiguration(conf));
    this.files = new SourceFiles(new CheckpointFolder(folder, conf));
    this.schemaChanges = new SchemaChanges(queries, columns, listener);
    this.readers = new StagedReaders(folder, hadoop, feed.schema(), columns);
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
    return unchecked(() -> plan(((FeedOffset) start).stage(), ((FeedOffset) end).stage()));
  }

  @Override
  public PartitionReaderFactory createReaderFactory() {
    return readers;
  }

  @Override
  public void commit(Offset end) {
    files.cleanUp(((FeedOffset) end).stage());
  }

  @Override
  public Map<String, String> metrics(Optional<Offset> latestConsumed) {
    Map<String, String> metrics = new HashMap<>();
    metrics.put("rows", String.valueOf(rows));
    metrics.put("requestUnits", String.format(Locale.ROOT, "%.2f", requestUnits));
    Optional.ofNullable(poller)
        .flatMap(FeedPoller::caughtUpTo)
        .ifPresent(time -> metrics.put("caughtUpTo", time.toString()));
    return metrics;
  }

  @Override
  public void stop() {
    Optional.ofNullable(poller).ifPresent(FeedPoller::cancel);
  }

  @Override
  public String toString() {
    return "CosmosChangeFeed[" + options.table() + "]";
  }

  private FeedOffset storedStart() throws IOException {
    String json =
        files.start(
            () ->
                new FeedOffset(
                        options.table(),
                        options.startTime(Instant.now()),
                        Stage.NONE,
                        queries.cursors())
                    .json());
    return FeedOffset.parse(json, options.table());
  }

  /** A batch has several stages if Spark logs only some offsets, as it does asynchronously. */
  private InputPartition[] plan(Stage start, Stage end) throws IOException {
    List<InputPartition> batch = new ArrayList<>();
    Set<String> columns = new LinkedHashSet<>();
    for (Stage stage = end; stage.number > start.number; ) {
      StageManifest manifest = files.readManifest(stage);
      for (int i = 0; i < manifest.files.size(); i++) {
        batch.add(i, new StagedReaders.StagedFile(stage, manifest.files.get(i)));
      }
      columns.addAll(manifest.columns);
      stage = manifest.previous;
    }
    columns.forEach(json -> schemaChanges.check(ColumnTypes.parse(json)));
    return batch.toArray(new InputPartition[0]);
  }

  /**
   * Stages the rows after {@code start} and returns their end, or {@code start} if there are none.
   */
  private FeedOffset stageNext(FeedOffset start, ReadLimit limit)
      throws IOException, InterruptedException, ExecutionException {
    FeedPoller from = pollerAt(start);
    noteFreshness(from);
    // Without a limit the trigger is Trigger.Once, whose one batch must hold everything.
    boolean once = !(limit instanceof ReadMaxRows);
    long maxRows = once ? options.maxRows() : ((ReadMaxRows) limit).maxRows();
    StageManifest manifest = new StageManifest(start.stage());
    rows = 0;
    requestUnits = 0;
    boolean again = !isFinished(from);
    while (again) {
      for (RangeFetch fetch : from.poll(maxRows)) {
        Optional.ofNullable(fetch.file).ifPresent(manifest.files::add);
        manifest.columns.addAll(fetch.columns);
        rows += fetch.rows;
        requestUnits += fetch.requestUnits;
      }
      again = (once || (untilCaughtUp && rows == 0)) && !from.caughtUpTo().isPresent();
    }
    if (rows == 0) {
      noteFreshness(from);
      if (from.caughtUpTo().isPresent() && (once || untilCaughtUp)) {
        listener.onCaughtUp();
      }
      return start;
    }
    FeedOffset end = from.finishStage();
    files.writeManifest(end.stage(), manifest);
    if (!once && !isFinished(from)) {
      from.readAhead(maxRows);
    }
    return end;
  }

  private boolean isFinished(FeedPoller from) {
    return untilCaughtUp && from.caughtUpTo().isPresent();
  }

  /** Only while nothing is staged that the sink has not had, and not for every poll. */
  private void noteFreshness(FeedPoller from) throws IOException {
    Optional<Instant> time = from.caughtUpTo();
    if (time.isPresent() && time.get().isAfter(notedFreshness.plus(FRESHNESS_STEP))) {
      files.writeCaughtUp(time.get());
      notedFreshness = time.get();
    }
  }

  private FeedPoller pollerAt(FeedOffset start) {
    FeedPoller present = poller;
    if (present == null || !start.equals(present.offset())) {
      stop();
      present = new FeedPoller(start, this::submit);
      poller = present;
    }
    return present;
  }

  private Future<List<RangeFetch>> submit(List<RangeFetch> fetches) {
    // Locals, so that the task does not take this object with it.
    FeedQueries source = queries;
    String target = folder;
    Broadcast<SerializableConfiguration> conf = hadoop;
    return context
        .parallelize(fetches, fetches.size())
        .map(
            fetch ->
                fetch.run(
                    source, new SourceFiles(new CheckpointFolder(target, conf.value().value()))))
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
