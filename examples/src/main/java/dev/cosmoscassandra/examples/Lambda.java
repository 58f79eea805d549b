package dev.cosmoscassandra.examples;

import static org.apache.spark.sql.functions.asc;
import static org.apache.spark.sql.functions.desc;

import java.time.Instant;
import java.util.List;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;

/**
 * A lambda architecture on one database. Each post is written once. A batch job counts the hashtags
 * of older posts, a stream over the change feed counts those of newer ones, and a query adds both.
 */
@SuppressWarnings("serial") // Spark's function types are serializable
public final class Lambda {
  private static final String VIEW = "hashtag text PRIMARY KEY, posts bigint";

  /** The first post that the batch view leaves to the stream. */
  private static final long CUTOFF = 300;

  /** Long enough for the next batch job to have taken over. */
  private static final int RECENT_TTL_SECONDS = 3600;

  private final SparkSession spark;
  private final ScratchKeyspace keyspace;

  private Lambda(SparkSession spark, ScratchKeyspace keyspace) {
    this.spark = spark;
    this.keyspace = keyspace;
  }

  public static void main(String[] arguments) {
    Example.run((spark, keyspace) -> new Lambda(spark, keyspace).run());
  }

  private void run() throws Exception {
    String posts = keyspace.createTable("posts", "id bigint PRIMARY KEY, body text", 1000);
    String batchView = keyspace.createTable("batch_view", VIEW, 400);
    String recentView = keyspace.createTable("recent_view", VIEW, 400);
    post(0, CUTOFF);
    // A little early, as the feed's start time is accurate to seconds. The id draws the line.
    Instant streamFrom = Instant.now().minusSeconds(30);

    keyspace.writer(hashtags(spark.table(posts).where("id < " + CUTOFF)), "batch_view").save();
    System.out.println("The batch view counts the first " + CUTOFF + " posts.");

    Dataset<Row> recent =
        keyspace
            .feed(spark, "posts")
            .option("startFrom", streamFrom.toString())
            .load()
            .where("id >= " + CUTOFF);
    VoidFunction2<Dataset<Row>, Long> upsert =
        (counts, batch) ->
            keyspace.writer(counts, "recent_view").option("ttl", RECENT_TTL_SECONDS).save();
    DataStreamWriter<Row> speedLayer =
        hashtags(recent)
            .writeStream()
            .outputMode("update")
            .option("checkpointLocation", Example.temporaryFolder())
            .foreachBatch(upsert);
    StreamingQuery running = speedLayer.start();
    post(CUTOFF, CUTOFF + 100);
    post(CUTOFF + 100, CUTOFF + 200);
    running.processAllAvailable();
    running.stop();
    // One empty poll does not prove that the stream has caught up. This trigger makes sure.
    speedLayer.trigger(Trigger.AvailableNow()).start().awaitTermination();
    System.out.println("The real-time view counts the posts since.");

    List<Row> merged =
        spark
            .sql(
                "SELECT hashtag, sum(posts) AS posts FROM (SELECT * FROM "
                    + batchView
                    + " UNION ALL SELECT * FROM "
                    + recentView
                    + ") GROUP BY hashtag ORDER BY posts DESC, hashtag")
            .collectAsList();
    merged.stream()
        .limit(5)
        .forEach(row -> System.out.printf("  %-10s %4d%n", row.getString(0), row.getLong(1)));
    List<Row> recount =
        hashtags(spark.table(posts)).orderBy(desc("posts"), asc("hashtag")).collectAsList();
    Example.check("The merged views", recount, merged);
    System.out.println(
        "The merged views match a full recount of all " + merged.size() + " hashtags.");
  }

  /** The generator. Popular hashtags come more often, and the favourite shifts over time. */
  private void post(long from, long to) {
    String topics = "array('#spark', '#cosmos', '#cql', '#scala', '#java', '#azure', '#delta')";
    String body =
        "concat('Post ', id, ' on ', " + topics + "[int(id * id % 7)], ' and #day', id div 150)";
    keyspace.writer(spark.range(from, to).selectExpr("id", body + " AS body"), "posts").save();
    System.out.println("Wrote posts " + from + " to " + (to - 1) + ".");
  }

  /** The one computation of both layers. */
  private static Dataset<Row> hashtags(Dataset<Row> posts) {
    return posts
        .selectExpr("explode(regexp_extract_all(body, '(#[a-z0-9]+)')) AS hashtag")
        .groupBy("hashtag")
        .count()
        .withColumnRenamed("count", "posts");
  }
}
