<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>ecal</groupId>
    <artifactId>ecal-parent</artifactId>
    <version>1.0.0-SNAPSHOT</version>
  </parent>

  <artifactId>ecal-shm</artifactId>
  <name>ecal.shm</name>
  <description>The shared-memory layer: mapped files, locks and events.</description>

  <dependencies>
    <dependency>
      <groupId>ecal</groupId>
      <artifactId>ecal-api</artifactId>
    </dependency>
    <dependency>
      <groupId>net.openhft</groupId>
      <artifactId>chronicle-bytes</artifactId>
      <version>2026.4</version>
      <exclusions>
        <!-- Native libraries that mapping a file does not need. -->
        <exclusion>
          <groupId>net.java.dev.jna</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>com.github.jnr</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <!-- Reports usage to a third party. -->
        <exclusion>
          <groupId>net.openhft</groupId>
          <artifactId>chronicle-analytics</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <!-- The shared-memory tests again, in a JVM where Chronicle cannot map files. -->
          <execution>
            <id>jdk-mapper</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <groups>shm</groups>
              <failIfNoSpecifiedTests>false</failIfNoSpecifiedTests>
              <argLine>${ecal.test.flags}</argLine>
              <reportNameSuffix>jdk-mapper</reportNameSuffix>
              <systemPropertyVariables>
                <ecal.test.mapper>jdk</ecal.test.mapper>
              </systemPropertyVariables>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
