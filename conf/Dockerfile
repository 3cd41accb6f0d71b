# From the project's root: docker build --file conf/Dockerfile --tag denircd .

FROM denoland/deno:2.9.6 AS build
WORKDIR /src
COPY deno.json deno.lock main.ts ./
COPY scripts scripts
COPY src src
RUN deno task compile

# The "cc" image holds what the executable links to: glibc and libgcc_s.
FROM gcr.io/distroless/cc-debian13:nonroot
COPY --from=build /src/dist/denircd /usr/local/bin/denircd
USER 65532:65532
EXPOSE 6667 6697
HEALTHCHECK --timeout=10s --start-period=10s CMD ["/usr/local/bin/denircd", "health"]
ENTRYPOINT ["/usr/local/bin/denircd"]
