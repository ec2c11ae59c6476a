{{ redo_stale_quarters() }}
{%- set columns = query_scratch('describe scratch.main.int_ratios') | map('first') | list %}

-- Each `_raw_` column gets a twin clipped at the percentiles of its source and quarter. A thin quarter has none.
with ratios as materialized (
    from {{ ref('int_ratios') }}
),

bounds as (
    select
        source,
        quarter_end
        {%- for column in columns if '_raw_' in column %},
        quantile_cont({{ column }}, [{{ var('winsor_lower_pct') / 100 }}, {{ var('winsor_upper_pct') / 100 }}])
            as {{ column }}_bounds
        {%- endfor %}
    from ratios
    anti join (select * from {{ ref('source_quarters') }} where is_thin) using (source, quarter_end)
    group by all
)

-- Filings are in whole thousands, so further digits mean nothing, and would double the size of this mart.
select
    {%- for column in columns %}
    {%- set places = 3 if '_share_' in column or column.endswith('_years') else 4 %}
    {%- if '_raw_' in column %}
    {%- set clipped %}case
        when {{ column }} < {{ column }}_bounds[1] then {{ column }}_bounds[1]
        when {{ column }} > {{ column }}_bounds[2] then {{ column }}_bounds[2]
        else {{ column }}
    end{% endset %}
    {{ rounded(clipped, places) }} as {{ column | replace('_raw_', '_') }},
    {%- endif %}
    {% if column.endswith(('_pct', '_years')) %}{{ rounded(column, places) }} as {% endif %}{{ column }}{{ ',' if not loop.last }}
    {%- endfor %}
from ratios
left join bounds using (source, quarter_end)
order by source, quarter_end, bank_id
