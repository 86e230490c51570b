"""Opening and changing contracts."""

ENGLISH = {
    "contract.at_least": "at least {bound}",
    "contract.at_most": "at most {bound}",
    "contract.below": "below {bound}",
    "contract.condition_broken": "{clause} needs {fact} to be {wanted:and}, and {found}",
    "contract.fact_blank": "{facts} is blank",
    "contract.fact_is": "it is {value}",
    "contract.one_of": "{choices:or}",
    "contract.the_tariff": "the tariff",
}
