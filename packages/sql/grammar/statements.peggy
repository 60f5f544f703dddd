// Scripts and statements, as the nodes of src/parser/ast.ts.

Script = _ Semicolon* @Statement|.., Semicolon+| Semicolon*

Semicolon = ";" _

Statement
  = Create / Drop / StatementSet / ("EXECUTE"i K)? @Insert / Set / Reset / Show / Describe / Explain / Select
  / UnsupportedStatement

UnsupportedStatement
  = &[a-z]i verb:Word &{ return /^(ALTER|USE|LOAD|UNLOAD|ADD|REMOVE|CALL|STOP|ANALYZE|COMPILE|TRUNCATE|DELETE|UPDATE|MERGE|UPSERT|REPLACE)$/i.test(verb); } {
      unsupported(`${verb.toUpperCase()} statements are`);
    }
  / "EXECUTE"i K "PLAN"i K { unsupported('EXECUTE PLAN is'); }

ObjectName = parts:QualifiedName { return { parts, at: offset() }; }

ColumnName = name:Identifier { return { name, at: offset() }; }

ColumnNames = Open @ColumnName|1.., Comma| Close

Comment = "COMMENT"i K @StringLiteral

Temporary = word:("TEMPORARY"i K)? { return word !== null; }

IfNotExists = words:("IF"i K "NOT"i K "EXISTS"i K)? { return words !== null; }

Pair = key:StringLiteral "=" _ value:ContinuedString { return { key, value, at: offset() }; }

Pairs = Open @Pair|.., Comma| Close

Create
  = "CREATE"i K temporary:Temporary body:(CreateTable / CreateView / CreateFunction) {
      return { ...body, temporary, at: offset() };
    }
  / "CREATE"i K Temporary what:$("CATALOG"i / "DATABASE"i / "MODEL"i / "MATERIALIZED TABLE"i / "OR REPLACE"i / "OR ALTER"i) K {
      unsupported(`CREATE ${what.toUpperCase()} is`);
    }

CreateTable
  = "TABLE"i K ifNotExists:IfNotExists name:ObjectName elements:(Open @TableElement|1.., Comma| Close)? Comment?
    ("DISTRIBUTED"i K { unsupported('DISTRIBUTED BY is'); })?
    partitionedBy:("PARTITIONED"i K "BY"i K @ColumnNames)? options:("WITH"i K @Pairs)? like:Like?
    ("AS"i K { error('CREATE TABLE … AS is not supported. Declare the columns, and write INSERT INTO … SELECT.'); })? {
      const ofKind = (...kinds) => (elements ?? []).flat().filter(({ kind }) => kinds.includes(kind));
      return {
        kind: 'create-table',
        ifNotExists,
        name,
        columns: ofKind('physical', 'computed', 'metadata'),
        watermarks: ofKind('watermark'),
        primaryKeys: ofKind('primary-key'),
        partitionedBy: partitionedBy ?? [],
        options: options ?? [],
        like: like ?? undefined,
      };
    }

TableElement
  = "WATERMARK"i K "FOR"i K column:ColumnName "AS"i K expression:WrittenExpression {
      return { kind: 'watermark', column, ...expression, at: offset() };
    }
  / PrimaryKey columns:ColumnNames NotEnforced { return { kind: 'primary-key', columns, at: offset() }; }
  / column:ColumnName "AS"i K expression:WrittenExpression comment:Comment? {
      return { kind: 'computed', ...column, ...expression, comment: comment ?? undefined };
    }
  / column:ColumnName type:DataType metadata:Metadata? key:(PrimaryKey NotEnforced)? comment:Comment? {
      const kind = metadata ? 'metadata' : 'physical';
      const declared = { kind, ...column, type, ...metadata, comment: comment ?? undefined };
      return key ? [declared, { kind: 'primary-key', columns: [column], at: column.at }] : declared;
    }

WrittenExpression = expression:Expression { return { expression, text: text().trim() }; }

Metadata
  = "METADATA"i K key:("FROM"i K @StringLiteral)? virtual:("VIRTUAL"i K)? {
      return { key: key ?? undefined, virtual: virtual !== null };
    }

PrimaryKey
  = ("CONSTRAINT"i K Identifier)? ("PRIMARY"i K "KEY"i K / "UNIQUE"i K &[(,)] { unsupported('UNIQUE constraints are'); })

NotEnforced
  = "NOT"i K "ENFORCED"i K
  / "" { error('A PRIMARY KEY must be followed by NOT ENFORCED, because nothing checks that it is unique.'); }

Like = "LIKE"i K name:ObjectName rules:(Open @LikeRule+ Close)? { return { name, rules: rules ?? [] }; }

LikeRule
  = action:$("INCLUDING"i / "EXCLUDING"i / "OVERWRITING"i) K
    part:$("ALL"i / "CONSTRAINTS"i / "DISTRIBUTION"i / "GENERATED"i / "METADATA"i / "OPTIONS"i / "PARTITIONS"i / "WATERMARKS"i) K Comma? {
      return { action: action.toUpperCase(), part: part.toUpperCase(), at: offset() };
    }

CreateView
  = "VIEW"i K ifNotExists:IfNotExists name:ObjectName columns:ColumnNames? Comment? "AS"i K query:Query {
      return { kind: 'create-view', ifNotExists, name, columns: columns ?? undefined, query };
    }

CreateFunction
  = ("SYSTEM"i K)? "FUNCTION"i K ifNotExists:IfNotExists name:ObjectName "AS"i K className:StringLiteral FunctionLanguage?
    ("USING"i K { unsupported('USING JAR is'); })? {
      return { kind: 'create-function', ifNotExists, name, className };
    }

FunctionLanguage
  = "LANGUAGE"i K language:Word {
      if (!/^(JAVASCRIPT|TYPESCRIPT)$/i.test(language)) unsupported(`Functions written in ${language} are`);
    }

Drop
  = "DROP"i K temporary:Temporary ("SYSTEM"i K)? what:$("TABLE"i / "VIEW"i / "FUNCTION"i) K
    ifExists:("IF"i K "EXISTS"i K)? name:ObjectName {
      return { kind: 'drop', what: what.toLowerCase(), temporary, ifExists: ifExists !== null, name, at: offset() };
    }
  / "DROP"i K Temporary what:$("CATALOG"i / "DATABASE"i / "MODEL"i / "MATERIALIZED TABLE"i) K {
      unsupported(`DROP ${what.toUpperCase()} is`);
    }

Insert = insert:InsertInto { return { kind: 'insert', inserts: [insert], at: offset() }; }

InsertInto
  = "INSERT"i K "INTO"i K ("TABLE"i K)? table:ObjectName hints:Hints before:ColumnNames?
    partition:("PARTITION"i K Open @PartitionValue|1.., Comma| Close)? after:(&{ return !before; } @ColumnNames)? query:Query
    ("ON"i K "CONFLICT"i K { unsupported('ON CONFLICT is'); })? {
      return { table, hints, columns: before ?? after ?? undefined, partition: partition ?? [], query, at: offset() };
    }
  / "INSERT"i K "OVERWRITE"i K { unsupported('INSERT OVERWRITE is'); }

PartitionValue = column:ColumnName "=" _ value:Signed { return { ...column, value }; }

StatementSet
  = ("EXECUTE"i K)? "STATEMENT"i K "SET"i K "BEGIN"i K @Inserts
  / "BEGIN"i K "STATEMENT"i K "SET"i K Semicolon+ @Inserts

Inserts = inserts:(@InsertInto (Semicolon+ / &"END"i))+ "END"i K { return { kind: 'insert', inserts, at: offset() }; }

Select = query:Query { return { kind: 'select', query, at: offset() }; }

Set = "SET"i K pair:(Pair / BarePair)? { return { kind: 'set', pair: pair ?? undefined, at: offset() }; }

// The older spelling, without quotes.
BarePair
  = key:BareKey "=" _ value:(StringLiteral / $[^;\r\n']+) _ { return { key, value: value.trim(), at: offset() }; }

BareKey "a key" = @$[a-z0-9._-]i+ _

Reset = "RESET"i K key:(StringLiteral / BareKey)? { return { kind: 'reset', key: key ?? undefined, at: offset() }; }

Show
  = "SHOW"i K what:$("TABLES"i / "VIEWS"i) K filter:(negated:Not "LIKE"i K pattern:Literal { return { negated, pattern }; })? {
      return { kind: 'show', what: what.toLowerCase(), filter: filter ?? undefined, at: offset() };
    }
  / "SHOW"i K what:Word { error(`SHOW ${what.toUpperCase()} is not supported. There are SHOW TABLES and SHOW VIEWS.`); }

Describe
  = ("DESCRIBE"i / "DESC"i) K ("EXTENDED"i K &Identifier)? ("TABLE"i K)? name:ObjectName {
      return { kind: 'describe', name, at: offset() };
    }

Explain
  = "EXPLAIN"i K ("PLAN"i K "FOR"i K / ExplainDetail|.., Comma|) target:(StatementSet / ("EXECUTE"i K)? @Insert / Select) {
      return { kind: 'explain', target, at: offset() };
    }

// Every plan shows its changelog mode.
ExplainDetail
  = "CHANGELOG_MODE"i K
  / detail:$("ESTIMATED_COST"i / "JSON_EXECUTION_PLAN"i / "PLAN_ADVICE"i) K { unsupported(`EXPLAIN ${detail.toUpperCase()} is`); }
