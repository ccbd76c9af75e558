# One image for coordinators, workers and clients. From the repository's root:
#   docker build -f deploy/Dockerfile -t signedot:0.2.0 .

FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
# Servers have no use for the native program, and this image has no C linker.
RUN dotnet publish src/SignedOT.Cli --use-current-runtime --output /app -p:SignedOTNative=false

# No shell and no package manager. The extra image adds the time zones that schedules need.
FROM mcr.microsoft.com/dotnet/aspnet:10.0-noble-chiseled-extra
COPY --from=build /app /app

# The base image's unprivileged user, by number so that Kubernetes can tell that it is not root.
USER 1654
EXPOSE 7070 7071
ENTRYPOINT ["/app/signedot"]
CMD ["--help"]
