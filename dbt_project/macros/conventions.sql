{% macro bank_keys() -%}
    source, bank_id, rssd_id, fdic_cert, quarter_end, is_preferred
{%- endmacro %}


{# The id of a bank known only by its FDIC certificate: above every RSSD id. #}
{% macro certificate_bank_id(fdic_cert) -%}
    (10000000000 + {{ fdic_cert }})
{%- endmacro %}


{% macro quarter_end_of(day) -%}
    last_day(date_trunc('quarter', {{ day }}) + interval 2 month)
{%- endmacro %}


{% macro previous_quarter_end(day) -%}
    (date_trunc('quarter', {{ day }})::date - 1)
{%- endmacro %}


{% macro ratio(numerator, denominator, scale=1) -%}
    case when {{ denominator }} > 0 then {{ scale }} * ({{ numerator }})::double / ({{ denominator }}) end
{%- endmacro %}


{# For large marts: DuckDB's `round` works out its power of ten again for every row. #}
{% macro rounded(value, decimals) -%}
    round(({{ value }}) * 1e{{ decimals }}) / 1e{{ decimals }}
{%- endmacro %}


{# Rates and totals are summed as decimals: a sum of doubles depends on the order in which threads finish. #}
{% macro exact_sum(value) -%}
    sum(({{ value }})::decimal(38, 12))::double
{%- endmacro %}


{# A quarter's days over those of a mean quarter. Interest accrues by the day, so a first quarter's rates look low. #}
{% macro quarter_length(quarter_end) -%}
    (({{ quarter_end }} - {{ previous_quarter_end(quarter_end) }}) / 91.3125)
{%- endmacro %}


{# Leaves out thin quarters, and with `books` those with few ladders. `changes` need the quarter before to be full too. #}
{% macro in_industry(changes=false, books=false) -%}
    (source, quarter_end) not in (
        select (source, {{ 'unnest([quarter_end, last_day(quarter_end + interval 3 month)])' if changes else 'quarter_end' }})
        from {{ ref('thin_quarters') }} where {{ 'true' if books else 'has_few_filers' }}
    )
{%- endmacro %}


{#
    An input's rows for the batch that an incremental model is writing, and for the quarters before it that the model
    looks back on. The batch is in DuckDB's variables, so views follow it too. With none set, these are all the rows.
#}
{% macro batch_of(relation, quarters_before=0) -%}
    (from {{ relation }} where {{ in_batch(quarters_before) }})
{%- endmacro %}


{% macro in_batch(quarters_before=0) -%}
    (getvariable('batch_source') is null or source = getvariable('batch_source')) and {{ in_batch_quarters(quarters_before) }}
{%- endmacro %}


{% macro in_batch_quarters(quarters_before=0) -%}
    (
        getvariable('batch_first') is null
        or quarter_end between getvariable('batch_first')::date - {{ 92 * quarters_before }} and getvariable('batch_last')::date
    )
{%- endmacro %}


{# An order for storage: DuckDB gives each amount the width of its largest neighbour. `rows.by_size` is its twin. #}
{% macro size_band(assets) -%}
    floor(log(4, greatest({{ assets }}, 1)))
{%- endmacro %}
