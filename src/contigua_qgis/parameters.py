"""Questions as Processing parameters, and their answers as plain values."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    NULL,
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRange,
    QgsProcessingParameterString,
)

from .process import Failure
from .questions.question import Kind, Question

_SEVERAL_FIELDS = (Kind.FIELDS, Kind.SUMMED_FIELDS)
FIELD_KINDS = (Kind.FIELD, Kind.SUMMED_FIELD, *_SEVERAL_FIELDS)


def parameter_for(question: Question, advanced: bool) -> QgsProcessingParameterDefinition:
    parameter = _plain_parameter(question)
    parameter.setHelp(question.help)
    if advanced:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def _plain_parameter(question: Question) -> QgsProcessingParameterDefinition:
    kind, named = question.kind, (question.name, question.label)
    optional = question.preset or (not question.required and question.default is None)
    created = question.required or question.preset
    sources = QgsProcessing.SourceType
    source = sources.TypeVectorAnyGeometry
    if kind in (Kind.TABLE, Kind.NEW_TABLE):
        source = sources.TypeVector
    if kind in (Kind.LAYER, Kind.TABLE):
        return QgsProcessingParameterFeatureSource(*named, [source], optional=optional)
    if kind in FIELD_KINDS:
        types = QgsProcessingParameterField.DataType
        return QgsProcessingParameterField(
            *named,
            parentLayerParameterName=question.layer,
            type=types.Any if kind in (Kind.FIELD, Kind.FIELDS) else types.Numeric,
            allowMultiple=kind in _SEVERAL_FIELDS,
            optional=optional,
        )
    if kind in (Kind.WHOLE, Kind.NUMBER):
        types = QgsProcessingParameterNumber.Type
        number = QgsProcessingParameterNumber(
            *named,
            types.Integer if kind is Kind.WHOLE else types.Double,
            question.default,
            optional,
        )
        if question.least is not None:
            number.setMinimum(question.least)
        if kind is Kind.NUMBER:
            number.setMaximum(question.most)
        return number
    if kind is Kind.RANGE:
        whole = QgsProcessingParameterNumber.Type.Integer
        return QgsProcessingParameterRange(*named, whole, question.default)
    if kind is Kind.SWITCH:
        return QgsProcessingParameterBoolean(*named, question.default)
    if kind is Kind.CHOICE:
        usual = list(question.choices).index(question.usual)
        return QgsProcessingParameterEnum(*named, [*question.choices.values()], defaultValue=usual)
    if kind in (Kind.FILE, Kind.FOLDER):
        behaviours = QgsProcessingParameterFile.Behavior
        behaviour = behaviours.File if kind is Kind.FILE else behaviours.Folder
        any_name = "All files (*)"  # QGIS's own filter refuses a name with no dot, such as python.
        return QgsProcessingParameterFile(*named, behaviour, optional=optional, fileFilter=any_name)
    if kind in (Kind.NEW_LAYER, Kind.NEW_TABLE):
        return QgsProcessingParameterFeatureSink(
            *named, source, optional=optional, createByDefault=created
        )
    if kind is Kind.NEW_FILE:
        return QgsProcessingParameterFileDestination(
            *named, question.files, optional=optional, createByDefault=created
        )
    return QgsProcessingParameterString(*named, optional=optional)


def answer_to(question: Question, algorithm: Any, parameters: dict, context: Any) -> Any:
    """None for an empty answer, and for a new layer, which has its own way out."""
    kind, asked = question.kind, (parameters, question.name, context)
    given = parameters.get(question.name) not in (None, "", NULL)
    if kind in (Kind.NEW_LAYER, Kind.NEW_TABLE) or (question.preset and not given):
        return None
    if kind in (Kind.LAYER, Kind.TABLE):
        source = algorithm.parameterAsSource(*asked)
        if source is None and (given or question.required):
            raise Failure(algorithm.invalidSourceError(parameters, question.name))
        return source
    if kind is Kind.RANGE:
        return ":".join(f"{end:.0f}" for end in algorithm.parameterAsRange(*asked))
    if kind is Kind.SWITCH:
        return algorithm.parameterAsBoolean(*asked)
    if kind is Kind.CHOICE:
        return list(question.choices)[algorithm.parameterAsEnum(*asked)]
    if kind in _SEVERAL_FIELDS:
        # The first name came with QGIS 3.32, and the second is on its way out.
        read = getattr(algorithm, "parameterAsStrings", None) or algorithm.parameterAsFields
        names = [name for name in read(*asked) if name]
        if question.required and not names:
            raise Failure(f"Choose one or more “{question.label}”.")
        return names or None
    if kind is Kind.NEW_FILE:
        return _full_path(algorithm.parameterAsFileOutput(*asked))
    text = algorithm.parameterAsString(*asked)
    if kind in (Kind.FILE, Kind.FOLDER):
        return _full_path(text)
    if not text:
        return question.default
    if kind is Kind.WHOLE:
        return algorithm.parameterAsInt(*asked)
    return algorithm.parameterAsDouble(*asked) if kind is Kind.NUMBER else text


def _full_path(text: str) -> str | None:
    """The command runs in another folder. Links stay, as a venv's Python is one."""
    return str(Path(text).expanduser().absolute()) if text else None
