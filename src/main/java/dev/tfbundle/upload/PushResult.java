package dev.tfbundle.upload;

import java.util.List;

/** What a push did, or would do. {@code setUp} is the CLI config that then reads from there. */
public record PushResult(List<String> sent, List<String> present, long bytes, String setUp) {}
