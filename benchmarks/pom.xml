<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.cosmoscassandra</groupId>
    <artifactId>cosmos-cassandra-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>cosmos-cassandra-benchmarks</artifactId>
  <name>cosmos-cassandra-benchmarks</name>
  <description>This library beside its peers, on the emulator.</description>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <unpublished>true</unpublished>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-sql_2.12</artifactId>
    </dependency>
    <dependency>
      <groupId>com.datastax.spark</groupId>
      <artifactId>spark-cassandra-connector_2.12</artifactId>
    </dependency>
    <dependency>
      <groupId>io.delta</groupId>
      <artifactId>delta-spark_2.12</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.cosmoscassandra</groupId>
      <artifactId>cosmos-cassandra-emulator</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <!-- Our workers get its bundle jar, as a user's job would. The peers' worker gets none of it. -->
    <dependency>
      <groupId>dev.cosmoscassandra</groupId>
      <artifactId>cosmos-cassandra-spark-helper</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <!-- Classes only: the jar's reference.conf would reconfigure every driver in the JVM. -->
          <execution>
            <id>microsoft-retry-policy</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>unpack</goal>
            </goals>
            <configuration>
              <artifactItems>
                <artifactItem>
                  <groupId>com.azure</groupId>
                  <artifactId>azure-cosmos-cassandra-driver-4-extensions</artifactId>
                  <version>1.1.2</version>
                  <includes>com/**</includes>
                </artifactItem>
              </artifactItems>
              <outputDirectory>${project.build.directory}/microsoft-retry-policy</outputDirectory>
            </configuration>
          </execution>
          <execution>
            <id>libraries</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>build-classpath</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <excludeGroupIds>dev.cosmoscassandra</excludeGroupIds>
              <outputFile>${project.build.directory}/libraries.txt</outputFile>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
