package dev.tfbundle.pack.config;

import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.List;

/**
 * One module as the config writes it. The source and constraints stay as text with positions,
 * because their meaning depends on the tool.
 */
public record ConfigModuleEntry(
    SourcePosition at, String name, Expr source, List<Expr> constraints, int keep) {}
