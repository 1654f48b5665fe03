# Build from the root of the checkout: docker build -f deploy/Dockerfile -t spillway .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN mvn --batch-mode --quiet -Dlauncher -Plauncher --projects deploy --also-make package \
 && mkdir /spillway && tar -xzf deploy/.launcher/spillway-*.tar.gz --strip-components 1 -C /spillway

FROM eclipse-temurin:17-jre
RUN useradd --uid 10001 --user-group --home-dir /var/lib/spillway spillway \
 && install -d -o spillway -g spillway /var/lib/spillway /blobs /inbox
COPY --from=build /spillway /opt/spillway
USER 10001
ENV PATH=/opt/spillway/bin:$PATH \
    JAVA_OPTS=-XX:MaxRAMPercentage=70 \
    LAUNCH_UNARCHIVED=1 \
    SPILLWAY_HOME=/var/lib/spillway \
    SPILLWAY_SOURCES_ALLOW=/inbox \
    SPILLWAY_BLOBS_URL=/blobs \
    SPILLWAY_METRICS_HOST=0.0.0.0 \
    SPILLWAY_METRICS_PORT=9400 \
    SPILLWAY_CONSOLE_HOST=0.0.0.0 \
    SPILLWAY_CONSOLE_PORT=8420
EXPOSE 8420 9400
ENTRYPOINT ["spillway"]
CMD ["up"]
