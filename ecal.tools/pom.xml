<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>ecal</groupId>
    <artifactId>ecal-parent</artifactId>
    <version>1.0.0-SNAPSHOT</version>
    <relativePath>../ecal.link/parent</relativePath>
  </parent>

  <artifactId>ecal-tools</artifactId>
  <name>ecal.tools</name>
  <description>The ecal command, its browser monitor and its Foxglove server.</description>

  <properties>
    <ecal.unpublished>true</ecal.unpublished>
  </properties>

  <dependencies>
    <dependency>
      <groupId>ecal</groupId>
      <artifactId>ecal-api</artifactId>
    </dependency>
    <dependency>
      <groupId>ecal</groupId>
      <artifactId>ecal-shm</artifactId>
    </dependency>
    <dependency>
      <groupId>ecal</groupId>
      <artifactId>ecal-net</artifactId>
    </dependency>
    <dependency>
      <groupId>ecal</groupId>
      <artifactId>ecal-record</artifactId>
    </dependency>
    <dependency>
      <groupId>ecal</groupId>
      <artifactId>ecal-mqtt</artifactId>
    </dependency>
    <dependency>
      <groupId>org.java-websocket</groupId>
      <artifactId>Java-WebSocket</artifactId>
      <version>1.6.0</version>
      <exclusions>
        <!-- Its version would replace Chronicle's. -->
        <exclusion>
          <groupId>org.slf4j</groupId>
          <artifactId>slf4j-api</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>io.prometheus</groupId>
      <artifactId>prometheus-metrics-exposition-textformats</artifactId>
      <version>1.10.0</version>
    </dependency>
    <dependency>
      <groupId>commons-net</groupId>
      <artifactId>commons-net</artifactId>
      <version>3.13.0</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
    </dependency>
    <dependency>
      <groupId>com.google.code.gson</groupId>
      <artifactId>gson</artifactId>
      <version>2.13.2</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <!-- A WebJar is no module, so the files that the monitor's page needs join the page's own. -->
          <execution>
            <id>uplot</id>
            <phase>generate-resources</phase>
            <goals>
              <goal>unpack</goal>
            </goals>
            <configuration>
              <artifactItems>
                <artifactItem>
                  <groupId>org.webjars.npm</groupId>
                  <artifactId>uplot</artifactId>
                  <version>1.6.30</version>
                  <overWrite>true</overWrite>
                  <includes>**/uPlot.esm.js,**/uPlot.min.css,**/LICENSE</includes>
                  <outputDirectory>${project.build.outputDirectory}/ecal/tools/monitor</outputDirectory>
                  <fileMappers>
                    <fileMapper implementation="org.codehaus.plexus.components.io.filemappers.RegExpFileMapper">
                      <pattern>.*/(uPlot\.)?</pattern>
                      <replacement>uPlot.</replacement>
                    </fileMapper>
                  </fileMappers>
                </artifactItem>
              </artifactItems>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
