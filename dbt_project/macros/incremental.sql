{#
    Which quarters an incremental model redoes. What they need to remember is in the database `staging`, which a
    refresh keeps for as long as the code is the same.
#}

{# Pivoting a source's items is slow, and a quarter's result changes only with its files. The folder names the source. #}
{% macro stage_by_quarter() %}
    {{ config(materialized='incremental', incremental_strategy='landed_quarters', database='staging') }}
{% endmacro %}


{# For a mart whose rows follow from their own source's filings of that quarter and earlier ones. #}
{% macro redo_stale_quarters(renewed_sources=[]) %}
    {{ config(materialized='incremental', incremental_strategy='stale_quarters', meta={'renewed_sources': renewed_sources}) }}
    {%- do ref('int_stale_quarters') if not execute else none %}
{% endmacro %}


{# A condition on `quarter_end`, with its dates spelt out so that DuckDB skips the other quarters' blocks. #}
{% macro is_newly_landed(source_name) %}
    {%- if not is_incremental() -%}
        {{ return('true') }}
    {%- endif -%}
    {%- set quarters = query_scratch(
        "select distinct quarter_end from (%s) where file_id > (select coalesce(max(last_file_id), 0) from %s)"
        % (raw_rows(source_name, 'filers', 'quarter_end, file_id'), this)
    ) | map('first') | list -%}
    {{ return("quarter_end in ('" ~ quarters | join("', '") ~ "')" if quarters else 'false') }}
{% endmacro %}


{% macro raw_rows(source_name, table, columns) -%}
    select {{ columns }} from raw.{{ source_name }}_{{ table }}
    union all select {{ columns }} from raw.extract_{{ table }} where source = '{{ source_name }}'
{%- endmacro %}


{% macro last_file_id() -%}
    {{ '(select max(file_id) from raw.files)' if model.resource_type == 'model' else 'null::integer' }} as last_file_id
{%- endmacro %}


{# The formulas read only a few hundred of a filing's items, and the others take no memory. #}
{% macro landed_batches(source_name) %}
    {%- set is_new = is_newly_landed(source_name) -%}
    {%- set quarters -%}
        select
            '{{ source_name }}' as source,
            quarter_end,
            least(coalesce(n_items, 0), 250 * n_filers) as size,
            {{ is_new }} as is_stale
        from (select quarter_end, count(*) as n_filers from ({{ raw_rows(source_name, 'filers', 'quarter_end') }}) group by all)
        left join (
            select quarter_end, count(*) as n_items from ({{ raw_rows(source_name, 'items', 'quarter_end') }})
            where {{ is_new }} group by all
        ) using (quarter_end)
    {%- endset -%}
    {{ return(query_scratch(batches(quarters, var('items_per_batch')))) }}
{% endmacro %}


{% macro stale_batches() %}
    {%- set found = query_scratch(batches_of_filings()) if is_selected('int_stale_quarters') else [] -%}
    {%- for source in model.config.meta.renewed_sources -%}
        {%- do found.append((source, '0001-01-01', '9999-12-31')) -%}
    {%- endfor -%}
    {{ return(found) }}
{% endmacro %}


{# Planning a batch costs more than a few filings do, so those make one batch of every source. #}
{% macro batches_of_filings() %}
    with quarters as (select *, n_filers as size from staging.main.int_stale_quarters),

    together as (
        select null as source, min(quarter_end), max(quarter_end) from quarters
        where quarter_end >= (select min(quarter_end) from quarters where is_stale)
        having sum(size) <= {{ var('filings_per_batch') }} / 4
    )

    from together
    union all
    from ({{ batches('from quarters', var('filings_per_batch')) }}) where not exists (from together)
    order by all
{% endmacro %}


{# The source, first quarter and last quarter of each run of stale quarters, cut into pieces of about `size`. #}
{% macro batches(quarters, size) %}
    select source, min(quarter_end), max(quarter_end)
    from (
        select
            *,
            count_if(not is_stale) over history as run,
            (sum(if(is_stale, size, 0)) over history - size) // {{ size }} as piece
        from ({{ quarters }})
        window history as (partition by source order by quarter_end)
    )
    where is_stale
    group by source, run, piece
    order by all
{% endmacro %}


{# A run that brings no filings selects only some of the models. #}
{% macro is_selected(name) %}
    {{ return(not execute or 'model.bankbook.' ~ name in selected_resources) }}
{% endmacro %}


{# The day from which this run has rewritten a model's rows. #}
{% macro first_redone(node) %}
    {%- if not is_selected(node.name) -%}
        {{ return('9999-12-31') }}
    {%- elif node.config.incremental_strategy != 'stale_quarters' or node.config.meta.renewed_sources -%}
        {{ return('0001-01-01') }}
    {%- endif -%}
    {{ return(query_scratch(
        "select if(count(*) filter (not is_stale) = 0, '0001-01-01',"
        ~ " coalesce(min(quarter_end::varchar) filter (is_stale), '9999-12-31')) from staging.main.int_stale_quarters"
    )[0][0]) }}
{% endmacro %}


{# For tests. A mart's other rows passed when they were written, or they would not have been published. #}
{% macro redone_rows(mart) %}
    {%- set relation = ref(mart) -%}
    {%- set first = first_redone(graph.nodes['model.bankbook.' ~ mart]) if execute else '0001-01-01' -%}
    {%- set condition = {'0001-01-01': 'true', '9999-12-31': 'false'}.get(first, "quarter_end >= '%s'" % first) -%}
    {{ return('(from %s where %s)' % (relation, condition)) }}
{% endmacro %}


{% macro has_every_incremental_mart() %}
    {%- for node in graph.nodes.values() if node.config.get('incremental_strategy') == 'stale_quarters' -%}
        {%- if adapter.get_relation(node.database, node.schema, node.alias) is none -%}
            {{ return(false) }}
        {%- endif -%}
    {%- endfor -%}
    {{ return(true) }}
{% endmacro %}
